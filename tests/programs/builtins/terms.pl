% Taking terms apart, copying and changing them.

%? wrong_cases(Wrong)
%= Wrong = []

:- include('expect.inc').

case(det(L, f(a, b) =.. L, [f, a, b])).
case(det(L, 1.5 =.. L, [1.5])).
case(det(L, [a] =.. L, ['.', a, []])).
case(det(T, T =.. ['.', a, []], [a])).
case(det(T, T =.. [7], 7)).
case(raises(_ =.. _, instantiation_error)).
case(raises(_ =.. [f|_], instantiation_error)).
case(raises(_ =.. [_, a], instantiation_error)).
case(raises(_ =.. [], domain_error(non_empty_list, []))).
case(raises(_ =.. [f(a)], type_error(atomic, f(a)))).
case(raises(_ =.. [1, a], type_error(atom, 1))).
case(raises(f(a) =.. [f|a], type_error(list, [f|a]))).
case(det(N-As, compound_name_arguments(f(a), N, As), f-[a])).
case(det(T, compound_name_arity(T, f, 2), f(_, _))).
case(raises(compound_name_arity(a, _, _), type_error(compound, a))).
case(( copy_term(f(X, Y, X), f(A, B, C)), A == C, A \== B, A \== X, B \== Y )).
case(( T = f(a), duplicate_term(T, C), setarg(1, C, b), T == f(a), C == f(b) )).
case(( term_variables(f(X, g(Y, X), Z), Vs), Vs == [X, Y, Z] )).
case(( term_variables(f(X), Vs, Tail), Vs == [X|Tail] )).
case(raises(term_variables(f(_), [a|b]), type_error(list, [a|b]))).
case(( ground(f(a, [1.0])), \+ ground(f(a, [_])) )).
case(( subsumes_term(f(_, _), f(Z, Z)), var(Z), \+ subsumes_term(f(Z, Z), f(_, _)) )).
case(( \+ subsumes_term(g(X), X), \+ subsumes_term(X, f(X)), \+ subsumes_term(f(X, Y), f(Y, a)) )).
case(( f(X, Y) =@= f(Y, X), f(X, Y) \=@= f(X, X), f(X, X) \=@= f(X, Y), f(X) \=@= f(a), f(X, a) \=@= f(X, Y) )).
case(( \+ unify_with_occurs_check(X, f(X)), \+ unify_with_occurs_check(f(X, Y), f(Y, g(X))) )).
case(det(X, unify_with_occurs_check(f(X, b), f(a, _)), a)).
case(det(X-Y-End, numbervars(f(X, Y, X), 3, End), '$VAR'(3)-'$VAR'(4)-5)).
case(raises(numbervars(_, a, _), type_error(integer, a))).
case(( term_hash(f(a, 1), H), term_hash(f(a, 1), H), term_hash(f(1, a), I), H =\= I, term_hash(f(_), U), var(U) )).
case(( T = f(1), ( setarg(1, T, 2), fail ; T == f(1) ) )).
case(( duplicate_term(f(1), T), ( nb_setarg(1, T, g([2.5])), fail ; T == f(g([2.5])) ) )).
case(( \+ setarg(2, f(a), b), raises(setarg(1, a, b), type_error(compound, a)) )).
case(gives(S, sub_term(S, f(a, g(b))), [f(a, g(b)), a, g(b), b])).
case(det(T, mapargs(succ, f(1, 2), T), f(2, 3))).
case(( unifiable(f(X, b), f(a, Y), U), U == [Y = b, X = a], \+ unifiable(a, b, _) )).
case(( ?=(a, b), ?=(X, X), \+ ?=(X, a) )).
case(( create_mutable(1, M), ( update_mutable(2, M), fail ; get_mutable(1, M) ), update_mutable(3, M),
       get_mutable(3, M) )).
case(det(R, phrase(( [a], ( [b] -> [] ; [c] ), \+ [e] ), [a, c, d], R), [d])).
case(det(L, phrase("ab", L), [97, 98])).
case(raises(phrase(_, []), instantiation_error)).
case(raises(phrase(1, []), type_error(callable, 1))).
case(raises(phrase([a], b), type_error(list, b))).
