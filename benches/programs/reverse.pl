% Naive reverse: list traversal and little else.

top :- count_down(30, List), forall(between(1, 200, _), naive_reverse(List, [1|_])).

count_down(0, []) :- !.
count_down(N, [N|Ns]) :- M is N - 1, count_down(M, Ns).

naive_reverse([], []).
naive_reverse([X|Xs], Reversed) :- naive_reverse(Xs, Front), join(Front, [X], Reversed).

join([], Ys, Ys).
join([X|Xs], Ys, [X|Zs]) :- join(Xs, Ys, Zs).
