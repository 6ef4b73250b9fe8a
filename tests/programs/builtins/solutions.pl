% Collecting, counting and limiting answers.

%? wrong_cases(Wrong)
%= Wrong = []

:- include('expect.inc').

case(gives(K-L, bagof(V, member(K-V, [b-2, a-3, b-1]), L), [a-[3], b-[2, 1]])).
case(gives(K-L, setof(V, member(K-V, [b-2, a-3, b-1, b-2]), L), [a-[3], b-[1, 2]])).
case(( det(L, setof(V, K^member(K-V, [b-2, a-1]), L), [1, 2]), \+ bagof(_, fail, _) )).
case(gives(W-L, bagof(N, shape(N, W), L), [f(A, A)-[2], f(_, _)-[1, 3]])).
case(( bagof(X, ( X = Y ; X = Z ), L), L == [Y, Z] )).
case(det(L, bagof(X, user:(Y^member(X-Y, [1-a, 2-b])), L), [1, 2])).
case(( findall(X, Y^member(X-Y, [1-a]), [1]), aggregate_all(count, Y^member(_-Y, [1-a]), 1) )).
case(raises(_^true, existence_error(procedure, (^)/2))).
case(( raises(bagof(_, _^_, _), instantiation_error), raises(setof(_, 1, _), type_error(callable, 1)) )).
case(raises(bagof(X, member(X, [1]), [a|b]), type_error(list, [a|b]))).
case(( det(N, aggregate_all(count, member(_, [a, b]), N), 2),
       det(S, aggregate_all(sum(X), member(X, [1, 2.5]), S), 3.5) )).
case(( det(M, aggregate_all(max(X), member(X, [1, 2.5, 1 + 1]), M), 2.5), \+ aggregate_all(max(_), fail, _) )).
case(det(M, aggregate_all(min(X), member(X, [b, a]), M), a)).
case(det(M, aggregate_all(max(X, W), member(X-W, [1-a, 2-b, 2-c]), M), max(2, b))).
case(det(R, aggregate_all(r(count, bag(X), set(X)), member(X, [b, a, b]), R), r(3, [b, a, b], [a, b]))).
case(det(R, aggregate_all(count-sum(_), fail, R), 0-0)).
case(det(N, aggregate_all(count, X, member(X, [a, b, a]), N), 2)).
case(gives(K-S, aggregate(sum(V), member(K-V, [a-1, b-2, a-3]), S), [a-4, b-2])).
case(( gives(X, limit(2, between(1, inf, X)), [1, 2]), gives(X, offset(2, between(1, 3, X)), [3]), \+ limit(0, true) )).
case(( gives(X-N, call_nth(member(X, [a, b]), N), [a-1, b-2]), det(X, call_nth(between(5, inf, X), 3), 7) )).
case(gives(X, distinct(X, member(X, [a, f(_), b, a, f(_)])), [a, f(_), b])).
case(gives(K-V, order_by([asc(K), desc(V)], member(K-V, [b-1, a-1, a-2])), [a-2, a-1, b-1])).
case(( gives(L, findnsols(2, X, between(1, 5, X), L), [[1, 2], [3, 4], [5]]),
       gives(L, findnsols(2, _, fail, L), [[]]) )).
case(( foreach(member(X, [1, 2]), dif(X, Y)), \+ Y = 2, Y = 3 )).

shape(1, f(_, _)).
shape(2, f(A, A)).
shape(3, f(_, _)).
