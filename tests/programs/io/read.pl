% Reading terms, and the tables that change how they read (ISO 13211-1 section 8.14).

%? wrong_cases(Wrong)
%= Wrong = []

:- include('files.inc').

case((reading("f(X, Y, X). rest", [], S, ( det(T, read(S, T), f(A, _, A)), read_stream_to_codes(S, " rest") )))).
case((reading("a.b. 'c. d'. 0'.. /* . */ 1.5.% e.\n", [], S,
              ( raises(read(S, _), syntax_error(_)), maplist(read(S), ['c. d', 0'., 1.5, end_of_file]) )))).
case((reading("f(X, _Y, _, X, Z).", [], S,
              ( read_term(S, f(A, B, C, _, D), [variables(Vs), variable_names(Ns), singletons(Ss)]),
                Vs-Ns-Ss == [A, B, C, D]-['X'=A, '_Y'=B, 'Z'=D]-['_Y'=B, 'Z'=D] )))).
case((reading("a. b.", [], S, ( \+ read(S, b), read(S, b) )))).
case((reading("a(. b.", [], S, ( raises(read(S, _), syntax_error(_)), read(S, b) )))).
case((reading("a(. b.", [], S, ( \+ read_term(S, _, [syntax_errors(fail)]), read(S, b) )))).
case((reading("unfinished", [], S, ( raises(read(S, _), syntax_error(_)), read(S, end_of_file) )))).
case((reading("a.\n\nf(a b).", [], S, ( read(S, a), catch(read(S, _), error(_, file(_, Line, Column, _)), true), Line-Column == 3-4 )))).
case((reading(" % nothing\n", [eof_action(error)], S,
              ( read_term(S, end_of_file, [variables([])]), raises(read(S, _), permission_error(input, past_end_of_stream, S)) )))).
case((read_term_from_atom('"ab"', [a, b], [double_quotes(chars)]), term_to_atom("ab", '"ab"'))).
case((atom_to_term('p(X, Y, X)', p(A, B, C), Names), A == C, Names == ['X'=A, 'Y'=B])).
case((det(A, term_to_atom('A b'+[1], A), '\'A b\'+[1]'))).
case((raises(term_to_atom(_, 'a b'), syntax_error(_)))).

case((raises(read(_, _), instantiation_error))).
case((raises(read_term(user_input, _, [variables(_)|_]), instantiation_error))).
case((raises(read_term(user_input, _, [_]), instantiation_error))).
case((raises(read_term(user_input, _, all), type_error(list, all)))).
case((raises(read_term(user_input, _, [all]), domain_error(read_option, all)))).
case((raises(read(user_output, _), permission_error(input, stream, user_output)))).

case((op(30, xfy, [++, --]), term_to_atom(++(a, --(b, c)), 'a++b--c'), op(0, xfy, [++, --]), \+ current_op(_, _, ++))).
case((setof(P-K, current_op(P, K, -), [200-fy, 500-yfx]))).
case((raises(op(1201, xfy, ++), domain_error(operator_priority, 1201)))).
case((raises(op(30, yfy, ++), domain_error(operator_specifier, yfy)))).
case((raises(op(30, xfy, [a|_]), instantiation_error))).
case((raises(op(30, xfy, [a, 1]), type_error(atom, 1)), \+ current_op(_, _, a))).
case((raises(op(30, xfy, ','), permission_error(modify, operator, ',')))).
case((raises(op(30, xfy, '|'), permission_error(create, operator, '|')))).
case((raises(op(30, xfy, {}), permission_error(create, operator, {})))).
case((raises(op(30, xf, +), permission_error(create, operator, +)))).
case((raises(current_op(1201, _, _), domain_error(operator_priority, 1201)))).
case((raises(current_op(_, _, 1), type_error(atom, 1)))).

case((char_conversion(x, y), current_char_conversion(x, y), term_to_atom(x, x), set_prolog_flag(char_conversion, on),
      term_to_atom(T, 'f(x, \'x\')'), set_prolog_flag(char_conversion, off), char_conversion(x, x), T == f(y, x))).
case((raises(char_conversion(_, a), instantiation_error))).
