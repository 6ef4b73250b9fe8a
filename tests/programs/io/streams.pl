% Opening, choosing and closing streams, and their properties, as ISO 13211-1 sections 7.10 and 8.11 have them.

%? wrong_cases(Wrong)
%= Wrong = []

:- include('files.inc').

closed(Stream) :- reading([], [], Stream, true).

case((raises(open(_, read, _), instantiation_error))).
case((raises(open(f, _, _), instantiation_error))).
case((raises(open(f, read, _, [type(text)|_]), instantiation_error))).
case((raises(open(f, read, _, [_]), instantiation_error))).
case((raises(open(f, read, _, [type(_)]), instantiation_error))).
case((raises(open(f, 1, _), type_error(atom, 1)))).
case((raises(open(f, read, _, text), type_error(list, text)))).
case((raises(open(f, read, s), uninstantiation_error(s)))).
case((raises(open(f(x), read, _), domain_error(source_sink, f(x))))).
case((raises(open(f, peruse, _), domain_error(io_mode, peruse)))).
case((raises(open(f, read, _, [colour(red)]), domain_error(stream_option, colour(red))))).
case((raises(open(f, read, _, [eof_action(sulk)]), domain_error(stream_option, eof_action(sulk))))).
case((raises(open('no such file', read, _), existence_error(source_sink, 'no such file')))).
case((raises(open('no such/folder', write, _), existence_error(source_sink, _)))).
case((raises(open('.', read, _), permission_error(open, source_sink, '.')))).
case((with_file("kept", F, ( raises(open(F, write, _, [alias(user_input)]), permission_error(open, source_sink, alias(user_input))),
                             read_file_to_codes(F, "kept", []) )))).
case((with_file([], F, raises(open(F, append, _, [reposition(true)]), permission_error(open, source_sink, reposition(true)))))).

case((leaves("old", write, [], S, write(S, n), "n"))).
case((leaves("old", append, [], S, write(S, er), "older"))).
case((leaves("old", update, [], S, write(S, 'O'), "Old"))).
case((leaves([], write, [alias(log)], _, write(log, a), "a"), \+ is_stream(log))).
case((leaves([], write, [], S, ( stream_property(S, file_name(F)), write(S, abc), flush_output(S), size_file(F, 3) ), _))).

case((raises(close(_), instantiation_error))).
case((raises(close(user_output, [force(true)|_]), instantiation_error))).
case((raises(close(user_output, now), type_error(list, now)))).
case((raises(close(user_output, [now]), domain_error(close_option, now)))).
case((raises(close(1), domain_error(stream_or_alias, 1)))).
case((raises(close(nobody), existence_error(stream, nobody)))).
case((closed(S), raises(close(S), existence_error(stream, S)))).
case((close(user_input), close(user_output), is_stream(user_input), is_stream(user_output))).
case((closed(S), closed(T), S \== T)).
case((current_output(Old), leaves([], write, [], S, ( set_output(S), write(a), current_output(S) ), "a"), current_output(Old))).
case((current_input(Old), reading("a", [], S, ( set_input(S), get_char(a), current_input(S) )), current_input(Old))).

case((raises(current_input(user_input), domain_error(stream, user_input)))).
case((closed(S), raises(current_output(S), domain_error(stream, S)))).
case((current_input(S), \+ current_output(S))).
case((raises(set_input(_), instantiation_error))).
case((raises(set_input(user_output), permission_error(input, stream, user_output)))).
case((raises(set_output(user_input), permission_error(output, stream, user_input)))).
case((raises(flush_output(user_input), permission_error(output, stream, user_input)))).
case((closed(S), raises(set_input(S), existence_error(stream, S)))).

case((raises(stream_property(1, _), domain_error(stream, 1)))).
case((raises(stream_property(_, colour(_)), domain_error(stream_property, colour(_))))).
case((current_output(S), det(T, stream_property(T, alias(user_output)), S))).
case((stream_property(S, alias(user_input)),
      maplist(stream_property(S), [input, mode(read), eof_action(reset), reposition(false), type(text)]))).
case((stream_property(S, alias(user_output)),
      maplist(stream_property(S), [output, mode(append), eof_action(reset), reposition(false), type(text)]))).
case((reading([], [alias(a), alias(b)], S, gives(A, stream_property(S, alias(A)), [a, b])))).
case((reading([], [type(binary), eof_action(error)], S,
              maplist(stream_property(S), [type(binary), eof_action(error), mode(read), reposition(true)])))).
case((reading("a", [], S, ( stream_property(S, end_of_stream(not)), \+ at_end_of_stream(S), get_char(S, a),
                            stream_property(S, end_of_stream(at)), at_end_of_stream(S), peek_char(S, end_of_file),
                            stream_property(S, end_of_stream(at)), get_char(S, end_of_file),
                            stream_property(S, end_of_stream(past)), at_end_of_stream(S) )))).
case((raises(at_end_of_stream(_), instantiation_error))).

case((reading([0'a, 0xC3, 0xA9, 0'\n, 0'b], [], S,
              ( get_char(S, a), stream_property(S, position(P)), read_stream_to_codes(S, Rest), line_count(S, 2),
                set_stream_position(S, P), line_count(S, 1), character_count(S, 1), read_stream_to_codes(S, Rest) )))).
case((leaves([], write, [], S, ( stream_property(S, position(P)), write(S, abc), set_stream_position(S, P), write(S, x) ), "xbc"))).
case((raises(set_stream_position(user_input, _), instantiation_error))).
case((reading([], [], S, raises(set_stream_position(S, 3), domain_error(stream_position, 3))))).
case((reading([], [reposition(false)], S,
              ( stream_property(S, position(P)), raises(set_stream_position(S, P), permission_error(reposition, stream, S)) )))).

case((open_string('one\ntwo', S), read_line_to_string(S, one), read_line_to_codes(S, "two"),
      read_line_to_codes(S, end_of_file), close(S))).
case((with_output_to(codes(Cs), ( write(a), with_output_to(atom(b), write(b)), write(c) )), Cs == "ac")).
case((current_output(Old), \+ with_output_to(atom(_), fail), catch(with_output_to(atom(_), throw(x)), x, true), current_output(Old))).
case((raises(with_output_to(paper, true), domain_error(output_sink, paper)))).
case((with_file([], F, ( tell(F), write('a.'), nl, told, see(F), read(T), seen, T == a, telling(user), seeing(user) )))).
