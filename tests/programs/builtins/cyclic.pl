% Every built-in that walks a term ends on a cyclic one, with an answer or an error.

%? wrong_cases(Wrong)
%= Wrong = []

:- include('expect.inc').

case(( X = f(X, V), \+ ground(X), term_variables(X, Vs), Vs == [V], cyclic_term(X) )).
case(( X = f(X, _), copy_term(X, Y), X =@= Y, X \== Y, subsumes_term(X, Y) )).
case(( X = f(X), Y = f(f(Y)), sort([X, Y, a], [a, _]), msort([X, Y], [_, _]) )).
case(( X = f(X, V), numbervars(X, 0, 1), V == '$VAR'(0) )).
case(( X = f(X), raises(term_hash(X, _), representation_error(acyclic_term)) )).
case(( X = 1 + X, raises(_ is X, representation_error(acyclic_term)) )).
case(( X = f(X), Y = f(Y), \+ dif(X, Y) )).
case(( X = f(X, A), Y = f(Y, B), dif(X, Y), \+ A = B )).
case(( X = f(X, A), when(ground(X), W = woken), var(W), A = 1, W == woken )).
case(( C = (nonvar(_), C), raises(when(C, true), representation_error(acyclic_term)) )).
case(( X = f(X), bagof(Y, ( Z = X, member(Y, [1, 2]) ), [1, 2]), Z == X )).
case(( G = a^G, raises(bagof(_, G, _), representation_error(acyclic_term)) )).
case(( X = f(X, V), freeze(V, true), copy_term(X, _, [freeze(_, _)]) )).
case(( B = ([a], B), raises(phrase(B, _), representation_error(acyclic_term)) )).
case(( L = [a|L], \+ is_list(L), \+ proper_length(L, _), memberchk(a, L), nth1(3, L, a) )).
case(( T = t(k, v, 1, T, T), raises(get_assoc(a, T, _), type_error(assoc, _)), \+ is_assoc(T) )).
case(( X = f(X), raises(sub_term(_, X), representation_error(acyclic_term)) )).
case(( L = [L], raises(flatten(L, _), representation_error(acyclic_term)) )).
case(( L = [0'1|L], forall(wants_list(L, G), raises(G, type_error(list, _))) )).

wants_list(L, G) :-
    member(G, [length(L, _), memberchk(b, L), sort(L, _), msort(L, _), keysort(L, _), _ =.. L, atom_codes(_, L),
               number_codes(_, L), atomic_list_concat(L, _), string_length(L, _), sum_list(L, _), max_list(L, _),
               list_to_set(L, _), predsort(compare, L, _), nth0(10000000000, L, _), last(L, _), reverse(L, _)]).
