% Flags, global variables, counters and statistics.

%? wrong_cases(Wrong)
%= Wrong = []

:- include('expect.inc').

case(( current_prolog_flag(bounded, false), current_prolog_flag(double_quotes, codes),
       current_prolog_flag(unknown, error) )).
case(( findall(F, current_prolog_flag(F, _), Flags), is_set(Flags), memberchk(max_arity, Flags) )).
case(( set_prolog_flag(debug, on), current_prolog_flag(debug, on) )).
case(raises(current_prolog_flag(colour, _), domain_error(prolog_flag, colour))).
case(( raises(set_prolog_flag(1, on), type_error(atom, 1)), raises(set_prolog_flag(debug, _), instantiation_error) )).
case(raises(set_prolog_flag(unknown, maybe), domain_error(flag_value, unknown+maybe))).
case(raises(set_prolog_flag(bounded, true), permission_error(modify, flag, bounded))).
case(( create_prolog_flag(level, 1, []), create_prolog_flag(level, 2, [keep(true)]), current_prolog_flag(level, 1) )).
case(with_flag(iso, true, raises(atom_concat(a, 1, _), type_error(atom, 1)))).
case(( with_flag(occurs_check, true, ( \+ X = f(X), \+ wraps(Y, Y), \+ append([a], Z, Z) )), wraps(W, W) )).
case(with_flag(double_quotes, chars, term_to_atom([a], '"a"'))).
case(( ( nb_setval(v, f([1.5])), fail ; nb_getval(v, f([1.5])) ), nb_current(v, _) )).
case(( b_setval(w, 1), ( b_setval(w, 2), fail ; b_getval(w, 1) ) )).
case(( b_setval(u, 1), fail ; raises(b_getval(u, _), existence_error(variable, u)) )).
case(( nb_setval(gone, 1), nb_delete(gone), \+ nb_current(gone, _) )).
case(( flag(n, 0, 5), flag(n, Old, Old + 1), flag(n, 6, 6) )).
case(( gensym(a, a1), gensym(a, a2), gensym(b, b1), reset_gensym(a), gensym(a, a1) )).
case(( \+ bb_get(k, _), bb_put(k, 1), bb_update(k, 1, 2), bb_delete(k, 2), \+ bb_get(k, _) )).
case(( g_read(g, 0), g_assign(g, 4), g_inc(g), g_read(g, 5), ( g_assignb(g, 9), fail ; g_read(g, 5) ) )).
case(( g_assign(m, g_array(2, g_array(2))), g_assign(m(1, 0), x), g_read(m(1), g_array([x, 0])), g_read(m(0, 0), 0) )).
case(( g_assign(r, g_array_auto(1, none)), g_assign(r(5), x), g_read(r(4), none), g_read(r(5), x) )).
case(( g_assign(s, g_array(1)), raises(g_read(s(1), _), domain_error(g_array_index, s(1))) )).
case(( statistics(runtime, [T, _]), integer(T), statistics(cputime, S), float(S), statistics(memory, [Used, _]),
       Used > 0 )).
case(raises(statistics(colour, _), domain_error(statistics_key, colour))).

wraps(X, f(X)).

with_flag(Flag, Value, Goal) :-
    current_prolog_flag(Flag, Old),
    setup_call_cleanup(set_prolog_flag(Flag, Value), once(Goal), set_prolog_flag(Flag, Old)).
