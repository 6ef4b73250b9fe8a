% Characters, codes and bytes on streams (ISO 13211-1 sections 8.12 and 8.13), and files as people save them.

%? wrong_cases(Wrong)
%= Wrong = []

:- include('files.inc').

holds(Bytes, Options, Codes) :- reading(Bytes, Options, S, det(Found, read_stream_to_codes(S, Found), Codes)).

case((reading("ab", [], S, ( peek_char(S, a), get_char(S, a), peek_code(S, 0'b), get_code(S, 0'b), get_code(S, -1) )))).
case((reading("ab", [], S, ( \+ get_char(S, x), get_char(S, b) )))).
case((reading([0, 255], [type(binary)], S, ( peek_byte(S, 0), get_byte(S, 0), get_byte(S, 255), peek_byte(S, -1) )))).
case((reading([], [eof_action(eof_code)], S, ( get_char(S, end_of_file), get_char(S, end_of_file), read(S, end_of_file) )))).
case((reading([], [eof_action(error)], S,
              ( peek_char(S, end_of_file), get_char(S, end_of_file),
                forall(member(Goal, [get_char(S, _), peek_code(S, _), read(S, _)]),
                       raises(Goal, permission_error(input, past_end_of_stream, S))) )))).
case((reading([], [eof_action(reset)], S,
              ( get_char(S, end_of_file), stream_property(S, file_name(F)),
                open(F, append, Out), write(Out, z), close(Out), get_char(S, z) )))).

case((raises(get_char(_, _), instantiation_error))).
case((raises(get_char(user_input, 1), type_error(in_character, 1)))).
case((raises(peek_char(user_input, ab), type_error(in_character, ab)))).
case((raises(get_code(user_input, a), type_error(integer, a)))).
case((raises(get_code(user_input, -2), representation_error(in_character_code)))).
case((raises(get_char(user_output, _), permission_error(input, stream, user_output)))).
case((raises(get_char(f(x), _), domain_error(stream_or_alias, f(x))))).
case((raises(get_byte(user_input, _), permission_error(input, text_stream, user_input)))).
case((current_input(S), raises(peek_byte(_), permission_error(input, text_stream, S)))).
case((reading([], [type(binary)], S, ( raises(get_char(S, _), permission_error(input, binary_stream, S)),
                                       raises(read(S, _), permission_error(input, binary_stream, S)),
                                       raises(get_byte(S, 256), type_error(in_byte, 256)) )))).

case((prints(( put_char(a), put_code(955), nl, tab(1 + 1) ), 'aλ\n  '))).
case((leaves([], write, [type(binary)], S, ( put_byte(S, 0), put_byte(S, 255) ), [0, 255]))).
case((raises(put_char(_), instantiation_error))).
case((raises(put_char(1), type_error(character, 1)))).
case((raises(put_code(a), type_error(integer, a)))).
case((raises(put_code(-1), representation_error(character_code)))).
case((raises(nl(user_input), permission_error(output, stream, user_input)))).
case((raises(put_byte(user_output, 1), permission_error(output, text_stream, user_output)))).
case((leaves([], write, [type(binary)], S, ( raises(put_byte(S, 256), type_error(byte, 256)),
                                             raises(put_byte(S, _), instantiation_error),
                                             raises(write(S, a), permission_error(output, binary_stream, S)) ), []))).

case((holds([0xC3, 0xA9], [], "é"))).
case((holds([0xEF, 0xBB, 0xBF, 0'a], [], "a"))).
case((holds([0xFF, 0xFE, 0xE9, 0, 0x3D, 0xD8, 0, 0xDE], [], [0xE9, 0x1F600]))).
case((holds([0xFE, 0xFF, 0, 0xE9], [], "é"))).
case((holds([0'a, 0, 0'b, 0], [], "ab"))).
case((holds([0xE9, 0'a, 0x93], [], [0xE9, 0'a, 0x201C]))).
case((holds([0xC3, 0xA9], [encoding(iso_latin_1)], [0xC3, 0xA9]))).
case((holds([0xEF, 0xBB, 0xBF], [bom(false)], [0xFEFF]))).
case((leaves([], write, [encoding(utf16le), bom(true)], S, write(S, é), [0xFF, 0xFE, 0xE9, 0]))).
case((leaves([], write, [encoding(iso_latin_1)], S, ( write(S, é), raises(write(S, aλ), representation_error(encoding)) ), [0xE9]))).
case((reading("a\r\nb\rc\n", [], S, ( maplist(read_line_to_string(S), [a, b, c, end_of_file]), line_count(S, 4) )))).
case((with_file([0xEF, 0xBB, 0xBF|"a. % one\rb.\r\nc."], F, read_file_to_terms(F, [a, b, c], [])))).
case((with_file([0'a, 0xC2, 0xA0, 0'., 0xC2, 0xA0, 0'b, 0'.], F, read_file_to_terms(F, [a, b], [])))).
