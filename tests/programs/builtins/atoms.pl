% Atoms, numbers and characters as text.

%? wrong_cases(Wrong)
%= Wrong = []

:- include('expect.inc').

case(det(N, atom_length('día', N), 3)).
case(raises(atom_length(_, _), instantiation_error)).
case(raises(atom_length(12, _), type_error(atom, 12))).
case(raises(atom_length(a, -1), domain_error(not_less_than_zero, -1))).
case(det(L, atom_chars('día', L), [d, 'í', a])).
case(det(A, atom_codes(A, [0, 955]), '\0\λ')).
case(det(A, atom_chars(A, ['1']), '1')).
case(det(L, atom_chars(-1.5, L), [-, '1', '.', '5'])).
case(raises(atom_chars(_, [a|_]), instantiation_error)).
case(raises(atom_chars(a, [ab]), type_error(character, ab))).
case(raises(atom_chars(_, [a|b]), type_error(list, [a|b]))).
case(raises(atom_codes(_, [a]), type_error(integer, a))).
case(raises(atom_codes(_, [-1]), representation_error(character_code))).
case(raises(atom_codes(_, [0xd800]), representation_error(character_code))).
case(det(N, number_codes(N, " 0x1f"), 31)).
case(det(N, number_chars(N, ['0', '''', a]), 97)).
case(det(N, number_codes(N, "123456789012345678901234567890"), 123456789012345678901234567890)).
case(det(C, number_chars(12, ['1', C]), '2')).
case(number_codes(1, "01")).
case(raises(number_codes(_, "1 "), syntax_error(_))).
case(raises(number_codes(_, ""), syntax_error(_))).
case(raises(number_codes(a, _), type_error(number, a))).
case(det(C, char_code(C, 955), 'λ')).
case(raises(char_code(ab, _), type_error(character, ab))).
case(raises(char_code(a, -1), representation_error(character_code))).
case(( det(N, atom_number('-12.5', N), -12.5), \+ atom_number(' 1', _), \+ atom_number('1a', _),
       \+ atom_number('', _) )).
case(det(A, atom_number(A, 7), '7')).
case(det(X-Y, ( name(X, "12"), name(Y, "1a") ), 12-'1a')).
case(det(A, atom_concat(a, 1, A), a1)).
case(det(A-B, ( atom_concat(A, c, abc), atom_concat(a, B, abc) ), ab-bc)).
case(gives(A+B, atom_concat(A, B, 'éa'), [''+'éa', 'é'+a, 'éa'+''])).
case(gives(A, atom_concat(A, A, abab), [ab])).
case(raises(atom_concat(a, _, _), instantiation_error)).
case(raises(atom_concat(f(x), a, _), type_error(atom, f(x)))).
case(det(A, atomic_list_concat([a, 1, 2.5], A), 'a12.5')).
case(det(A, atomic_list_concat([a, '', b], ', ', A), 'a, , b')).
case(det(L, atomic_list_concat(L, '--', 'a--b--'), [a, b, ''])).
case(det(X, atomic_list_concat([a, X], -, 'a-b'), b)).
case(raises(atomic_list_concat([a, _], _), instantiation_error)).
case(raises(atomic_list_concat([f(x)], _), type_error(atomic, f(x)))).
case(raises(atomic_list_concat(_, '', a), domain_error(non_empty_atom, ''))).
case(gives(S, sub_atom('aé', _, _, _, S), ['', a, 'aé', '', 'é', ''])).
case(gives(B-A, sub_atom('éaaaé', B, _, A, aa), [1-2, 2-1])).
case(gives(B, sub_atom(ab, B, _, _, ''), [0, 1, 2])).
case(gives(S, sub_atom(abc, 1, _, _, S), ['', b, bc])).
case(gives(S, sub_atom(abc, _, _, 1, S), [ab, b, ''])).
case(gives(S, sub_atom(abc, _, 2, _, S), [ab, bc])).
case(gives(S, sub_atom(abc, N, N, _, S), ['', b])).
case(det(B, sub_atom(abc, B, _, _, b), 1)).
case(det(S, sub_atom(abcd, 1, _, 1, S), bc)).
case(( \+ sub_atom(abc, 2, 2, _, _), \+ sub_atom(abc, 1, 1, 0, _), \+ sub_atom(abc, _, 1, _, bc) )).
case(raises(sub_atom(a, -1, _, _, _), domain_error(not_less_than_zero, -1))).
case(( numlist(900, 1100, Cs), atom_codes(A, Cs), gives(C, ( sub_atom(A, _, 1, _, S), char_code(S, C) ), Cs) )).
case(det(U-L, ( upcase_atom('día', U), downcase_atom('DÍA', L) ), 'DÍA'-'día')).
case(det(L, split_string("a, b,,c ", ",", " ", L), [a, b, '', c])).
case(det(L, split_string("  a   b ", " ", " ", L), [a, b])).
case(( split_string("a.b", ".", "", ["a", "b"]), split_string("", ",", "", ['']) )).
case(( det(S, string_concat("ab", c, S), abc), det(N, string_length("", N), 0), det(C, string_code(2, abc, C), 98) )).
case(( det(N, number_string(N, " 42 "), 42), det(S, string_chars(S, [a, b]), ab), det(L, string_codes(12, L), "12") )).
case(det(A, normalize_space(atom(A), '  a \n b '), 'a b')).
case(( char_type(a, alpha), char_type('_', csym), code_type(0' , space), \+ char_type('1', alpha),
       char_type('É', upper) )).
case(( det(W, char_type('7', digit(W)), 7), det(V, code_type(0'F, xdigit(V)), 15) )).
case(( gives(C, char_type(C, digit(3)), ['3']), gives(C, char_type(C, paren), ['(', ')', '[', ']', '{', '}']) )).
case(( gives(U, char_type(a, lower(U)), ['A']), gives(L, char_type('A', upper(L)), [a]), \+ char_type(a, upper(_)) )).
case(( gives(C, char_type(C, to_lower('A')), [a]), gives(C, code_type(C, to_upper(0'a)), [0'A]) )).
case(raises(char_type(a, colour), domain_error(char_type, colour))).
