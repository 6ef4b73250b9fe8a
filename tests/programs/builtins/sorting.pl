% Sorting, and the standard order that it follows.

%? wrong_cases(Wrong)
%= Wrong = []

:- include('expect.inc').

case(det(L, sort([b, f(a), 2, "a", 1.5, V, b, -1, 3.0, g, f(a)], L), [V, 1.5, 3.0, -1, 2, b, g, f(a), "a"])).
case(det(L, msort([b, a, b], L), [a, b, b])).
case(det(L, msort([1.0, -1.0, 0.0, -2.5, 1.0e10], L), [-2.5, -1.0, 0.0, 1.0, 1.0e10])).
case(( B is 1 << 70, C is B + 1, M is -B, det(L, sort([C, 0, M, B, C], L), [M, 0, B, C]) )).
case(det(L, sort([longer_name_b, longer_name_a, longer_name, '', 'é'], L),
           ['', longer_name, longer_name_a, longer_name_b, 'é'])).
case(det(L, sort([f(1, b), f(1, a), f(0, z), f(1, a)], L), [f(0, z), f(1, a), f(1, b)])).
case(det(L, sort([g(a), f(a, a), f(b)], L), [f(b), g(a), f(a, a)])).
case(det(L, keysort([b-1, a-2, b-0, a-1], L), [a-2, a-1, b-1, b-0])).
case(det(L, keysort([f(x)-1, f(x)-0], L), [f(x)-1, f(x)-0])).
case(det(L, sort(2, @>=, [a-1, b-2, c-1], L), [b-2, a-1, c-1])).
case(det(L, sort(2, @<, [a-1, b-2, c-1], L), [a-1, b-2])).
case(det(L, sort(0, @>, [a, c, b, a], L), [c, b, a])).
case(det(L, predsort(by_length, ["ab", "c", "de", ""], L), ["", "c", "ab"])).
case(raises(sort([a|_], _), instantiation_error)).
case(raises(sort(a, _), type_error(list, a))).
case(raises(sort([], [a|b]), type_error(list, [a|b]))).
case(raises(keysort([_], _), instantiation_error)).
case(raises(keysort([a], _), type_error(pair, a))).
case(raises(keysort([], [a]), type_error(pair, a))).
case(raises(sort(3, @<, [a-b], _), existence_error(argument, 3))).
case(raises(sort(0, up, [], _), domain_error(order, up))).
case(( set_random(seed(1)), forall(between(1, 20, _), sorts_as_compare_does) )).

by_length(Order, A, B) :- length(A, M), length(B, N), compare(Order, M, N).

sorts_as_compare_does :-
    length(Terms, 40), maplist(any_term(2), Terms), maplist([T, k(T)]>>true, Terms, Wrapped),
    forall(member(List, [Terms, Wrapped]), ( sort(List, A), predsort(compare, List, B), A == B )).

any_term(Depth, Term) :-
    (   Depth > 0, maybe
    ->  Less is Depth - 1, random_member(Term, [f(_), g(_), f(_, _), [_|_]]), Term =.. [_|Parts],
        maplist(any_term(Less), Parts)
    ;   random_member(Term, [_, 0, -3, 2.0, -0.5, a, ab, abcdefghi, abcdefghj, 100000000000000000000])
    ).
