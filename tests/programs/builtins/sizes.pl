% Work that must grow about linearly. At this size, quadratic work stands out.

%? wrong_cases(Wrong)
%# big
%= Wrong = []

:- include('expect.inc').

case(work(Name, 30000)) :- clause(work(Name, _), _).

work(freeze_on_one, N) :- length(Ys, N), maplist(frozen_on(X), Ys), X = 1, ground(Ys).
work(when_on_one, N) :- length(Ys, N), maplist(ground_on(X), Ys), X = 1, ground(Ys).
work(dif_on_one, N) :- numlist(1, N, Ns), maplist(dif(X), Ns), \+ X = N, X = 0.
work(join_frozen, N) :- length(Xs, N), maplist(frozen_on, Xs, Ys), join(Xs, 1), ground(Ys).
work(join_frozen_backward, N) :- length(Xs, N), maplist(frozen_on, Xs, Ys), reverse(Xs, Zs), join(Zs, 1), ground(Ys).
work(join_when, N) :- length(Xs, N), maplist(ground_on, Xs, Ys), reverse(Xs, Zs), join(Zs, 1), ground(Ys).
work(join_dif, N) :- numlist(1, N, Ns), maplist(dif, Xs, Ns), reverse(Xs, Zs), \+ join(Zs, 1), join(Zs, 0).
work(join_blocked, N) :- length(Xs, N), maplist(blocked, Xs, Ys), reverse(Xs, Zs), join(Zs, 1), ground(Ys).
work(dif_of_lists, N) :- length(Xs, N), length(Ys, N), dif(Xs, Ys), \+ maplist(=, Xs, Ys).
work(ground_of_list, N) :- length(Xs, N), ground_on(Xs, Y), maplist(=(1), Xs), Y == 1.
work(wake_at_once, N) :- length(Xs, N), maplist(frozen_on, Xs, Ys), numlist(1, N, Ns), Xs = Ns, ground(Ys).
work(residual_goals, N) :- numlist(1, N, Ns), maplist(dif(X), Ns), copy_term(X, _, Goals), length(Goals, N).
work(residual_of_lists, N) :- length(Xs, N), length(Ys, N), dif(Xs, Ys), copy_term(Xs, _, [_]).
work(bags, N) :- aggregate_all(count, bagof(X, ( between(1, N, X), _Key = f(X, _) ), _), N).
work(assoc, N) :- numlist(1, N, Ns), foldl([K, A, B]>>put_assoc(K, A, K, B), Ns, t, Assoc), assoc_to_keys(Assoc, Ns).
work(sets, N) :- numlist(1, N, Ns), append(Ns, Ns, Twice), list_to_set(Twice, Ns), predsort(compare, Twice, Ns).
work(variables, N) :- length(Xs, N), term_variables(Xs-Xs, Ys), copy_term(Ys, Zs), Xs =@= Zs, numbervars(Zs, 0, N).
work(sub_atom, N) :- format(atom(A), '~*c', [N, 0'é]), aggregate_all(count, sub_atom(A, _, 1, _, é), N).
work(split, N) :- numlist(1, N, Ns), atomic_list_concat(Ns, -, A), atomic_list_concat(Parts, -, A), length(Parts, N).
work(globals, N) :- forall(between(1, N, _), ( gensym(g, Name), nb_setval(Name, f(Name)) )).
work(globals_under_choices, N) :- numlist(1, N, Ns), maplist([X]>>( nb_setval(v, f(X)) ; true ), Ns).
work(wide_cycle, N) :- functor(T, f, N), arg(1, T, T), copy_term(T, U), T \== U, T = U, T == U, cyclic_term(T).
work(phrase, N) :- numlist(1, N, Ns), foldl([X, A, B]>>phrase([X], A, B), Ns, Ns, []).
work(deep_sum, N) :- numlist(1, N, Ns), foldl([X, A, A+X]>>true, Ns, 0, Sum), Sum =:= N * (N + 1) // 2.
work(nested_conditions, N) :- numlist(1, N, Ns), foldl([X, A, ( A -> X > 0 ; fail )]>>true, Ns, true, Goal), Goal.

frozen_on(X, Y) :- freeze(X, Y = 1).

ground_on(X, Y) :- when(ground(X), Y = 1).

:- block blocked(-, ?).
blocked(_, 1).

% Unifies each variable with the next, and the last with a value.
join([X|Xs], Value) :- ( Xs = [Y|_] -> X = Y, join(Xs, Value) ; X = Value ).
