% Lists, closures over lists, and lambda expressions.

%? wrong_cases(Wrong)
%= Wrong = []

:- include('expect.inc').

case(( det(N, length([a, b], N), 2), det(L, length([a|L], 3), [_, _]), \+ length([a, b|_], 1) )).
case(gives(L-N, limit(2, length([a|L], N)), [[]-1, [_]-2])).
case(raises(length(_, -1), domain_error(not_less_than_zero, -1))).
case(raises(length(_, a), type_error(integer, a))).
case(raises(length([a|b], _), type_error(list, [a|b]))).
case(raises(length(L, L), resource_error(_))).
case(raises(length(_, 10000000000), resource_error(_))).
case(( det(X, member(X, [a]), a), gives(Y, member(Y, [a, b]), [a, b]) )).
case(( det(V, memberchk(b-V, [a-1, b-2, b-3]), 2), memberchk(1.0, [1, 1.0]), \+ memberchk(f(a, b), [f(a, c), f(a)]) )).
case(det(L, memberchk(a, [b|L]), [a|_])).
case(det(X, ( freeze(X, X > 1), memberchk(X, [1, 2, 3]) ), 2)).
case(( gives(A-B, append(A, B, [1]), [[]-[1], [1]-[]]), det(L, append([[a], [], [b]], L), [a, b]) )).
case(( gives(X-R, select(X, [a, b], R), [a-[b], b-[a]]), det(L, selectchk(a, [b, a, a], L), [b, a]) )).
case(gives(L, select(a, [a, b, a], c, L), [[c, b, a], [a, b, c]])).
case(gives(S, sublist(S, [a, b]), [[a, b], [b], [], [a]])).
case(( det(X, nth0(1, [a, b, c], X), b), det(Y, nth1(3, [a, b, c], Y), c), \+ nth1(0, [a], _), \+ nth0(1, [a], _) )).
case(( gives(I, nth1(I, [a, b, a], a), [1, 3]), det(L, nth0(2, L, x), [_, _, x|_]) )).
case(( det(X-R, nth1(2, [a, b, c], X, R), b-[a, c]), det(L, nth0(1, L, x, [a, b]), [a, x, b]) )).
case(raises(nth0(a, [], _), type_error(integer, a))).
case(( det(X, last([a, b], X), b), det(R, reverse([a, b], R), [b, a]), gives(L, reverse(L, [a, b]), [[b, a]]) )).
case(gives(P, permutation([1, 2, 3], P), [[1, 2, 3], [1, 3, 2], [2, 1, 3], [2, 3, 1], [3, 1, 2], [3, 2, 1]])).
case(det(L, flatten([a, [[], [b, V]], c], L), [a, b, V, c])).
case(( det(L, delete([f(1), a, f(2)], f(_), L), [a]), det(C, clumped([a, a, b], C), [a-2, b-1]) )).
case(det(T, transpose([[1, 2], [3, 4], [5, 6]], T), [[1, 3, 5], [2, 4, 6]])).
case(( det(L, numlist(1, 3, L), [1, 2, 3]), det(S, sum_list([1, 2.5], S), 3.5), \+ max_list([], _) )).
case(det(A-B, ( max_list([1, 3, 2], A), min_list([2, 1.5], B) ), 3-1.5)).
case(( det(A-B, ( max_member(A, [b, f(a), 1]), min_member(B, [b, 1]) ), f(a)-1),
       det(M, max_member(=<, M, [1, 2.5]), 2.5) )).
case(( det(S, list_to_set([b, X, a, b, X, _], S), [b, X, a, _]), is_set([a, b]), \+ is_set([a, a]) )).
case(det(U-I-D, ( union([a, b], [b, c], U), intersection([a, b], [b], I), subtract([a, b], [b], D) ),
           [a, b, c]-[b]-[a])).
case(( det(L, maplist(succ, [1, 2], L), [2, 3]), det(M, maplist(plus, [1], [2], M), [3]) )).
case(( det(S, foldl(plus, [1, 2, 3], 0, S), 6), det(L, scanl(plus, [1, 2], 0, L), [0, 1, 3]) )).
case(det(I-E, partition(<(1), [1, 2, 0, 3], I, E), [2, 3]-[1, 0])).
case(det(I-E, ( include(atom, [a, 1], I), exclude(atom, [a, 1], E) ), [a]-[1])).
case(det(L-E-G, partition([X, O]>>compare(O, X, 2), [3, 1, 2], L, E, G), [1]-[2]-[3])).
case(det(L, convlist(succ, [0, 1], L), [1, 2])).
case(( det(L, maplist([X, Y]>>(Y is X * X), [2, 3], L), [4, 9]), var(X) )).
case(( maplist(Z/[X]>>(X = Z), [A, B]), A == B, maplist([X]>>(X = _), [C, D]), C \== D )).
case(det(R, call([X]>>plus(X), 1, 2, R), 3)).
case(raises(call([_, _]>>true, 1), domain_error(lambda_parameters, _))).
case(( det(K-V, pairs_keys_values([a-1, b-2], K, V), [a, b]-[1, 2]),
       det(T, transpose_pairs([a-2, b-1], T), [1-b, 2-a]) )).
case(det(G, group_pairs_by_key([a-1, a-2, b-3], G), [a-[1, 2], b-[3]])).
case(det(P, map_list_to_pairs(atom_length, [ab], P), [2-ab])).
case(det(X-Y-Z, ( option(a(X), [b(1), a(2)]), option(b(Y), [b = 3]), option(c(Z), [], 4) ), 2-3-4)).
