% Attributes, and goals that wait.

%? wrong_cases(Wrong)
%= Wrong = []

:- include('expect.inc').

case(( freeze(X, Y == a), X = 1, Y = a )).
case(( freeze(X, var(Y)), X = 1, Z is X + 1, Y = Z )).
case(( put_attr(X, a, 1), put_attr(X, b, 2), put_attr(X, a, 3), get_attrs(X, att(a, 3, att(b, 2, []))), attvar(X),
       var(X) )).
case(( put_attr(X, a, 1), del_attr(X, a), \+ attvar(X), X = free )).
case(( put_attr(X, a, 1), ( put_attr(X, a, 2), fail ; get_attr(X, a, 1) ), \+ get_attr(a, a, _) )).
case(raises(put_attr(a, m, 1), uninstantiation_error(a))).
case(( within(X, [1, 2]), \+ X = 3, X = 2 )).
case(( within(X, [1, 2]), within(Y, [2, 3]), X = Y, X == 2 )).
case(( within(X, [1, 2]), copy_term(X, Y), \+ Y = 3, copy_term(X, Z, Gs), Gs == [within(Z, [1, 2])], \+ attvar(Z) )).
case(( put_attr(X, other, 1), copy_term(X, Y, Gs), Gs == [put_attr(Y, other, 1)] )).
case(( freeze(X, Y = 1), var(Y), X = a, Y == 1 )).
case(( freeze(X, L = [1|M]), freeze(Y, ( nonvar(L), M = [] )), X = Y, var(L), X = a, L == [1] )).
case(( freeze(X, member(Y, [1, 2])), gives(Y, X = a, [1, 2]) )).
case(( freeze(X, fail), \+ X = a, X \= a, subsumes_term(X, a) )).
case(( freeze(X, a), freeze(X, a), frozen(X, G), G == (freeze(X, a), freeze(X, a)), frozen(_, true) )).
case(( dif(a, b), \+ dif(a, a), \+ dif(X, X), dif(f(X, X), f(a, b)), \+ attvar(X) )).
case(( dif(X, Y), \+ X = Y, X = a, \+ Y = a, Y = b )).
case(( dif(X, Y), dif(Z, a), X = Z, \+ Z = Y )).
case(( dif(f(X, Y), f(a, b)), X = a, \+ Y = b, Y = c )).
case(( dif(f(X, Y), f(a, b)), Y = b, \+ X = a )).
case(( dif(X, Y), X = f(A, B), Y = f(B, A), \+ A = B, A = 1, B = 2 )).
case(( dif(f(X, Y), f(a, b)), copy_term(X-Y, A-B, Gs), Gs == [dif(f(A, B), f(a, b))], Y = c, copy_term(X, _, []) )).
case(( set_random(seed(3)), forall(between(1, 200, _), dif_agrees) )).
case(( when(ground(f(X, Y)), W = 1), X = g(Z), Y = 1, var(W), Z = 2, W == 1 )).
case(( flag(runs, _, 0), when(( nonvar(X) ; nonvar(Y) ), flag(runs, N, N + 1)), X = 1, Y = 2, flag(runs, 1, 0) )).
case(( when(( nonvar(X), nonvar(Y) ), W = 1), Y = 1, var(W), X = 2, W == 1 )).
case(( when(?=(X, Y), W = 1), X = Y, W == 1 )).
case(( when(?=(f(_, X), f(_, a)), W = 1), var(W), X = b, W == 1 )).
case(( when(( nonvar(X) ; nonvar(Y) ), go), copy_term(X-Y, A-B, Gs), Gs == [when(( nonvar(A) ; nonvar(B) ), go)] )).
case(( raises(when(_, true), instantiation_error), raises(when(a, true), domain_error(when_condition, a)) )).
case(( double(X, Y), var(Y), X = 2, Y == 4 )).
case(( double(X, Y), Y = 6, X == 3 )).
case(( double(X, Y), copy_term(X-Y, A-B, Gs), Gs == [double(A, B)] )).
case(( both(X, Y, Z), X = 1, var(Z), Y = 2, Z == 3 )).

within(X, Values) :- put_attr(Y, user, Values), X = Y.

attr_unify_hook(Values, Other) :-
    (   get_attr(Other, user, Others)
    ->  ord_intersection(Values, Others, Both), Both = [First|Rest],
        ( Rest == [] -> Other = First ; put_attr(Other, user, Both) )
    ;   var(Other) -> put_attr(Other, user, Values)
    ;   memberchk(Other, Values)
    ).

attribute_goals(X) --> { get_attr(X, user, Values) }, [within(X, Values)].

:- block double(-, -).
double(X, Y) :- ( nonvar(X) -> Y is 2 * X ; X is Y // 2 ).

:- block both(-, ?, ?).
:- block both(?, -, ?).
both(X, Y, Z) :- Z is X + Y.

% After any unifications, dif/2 has failed exactly if the terms are identical.
dif_agrees :-
    length(Vars, 4), length(Parts, 10), maplist(any_part(Vars), Parts),
    Parts = [A, B, C, D|Sides], Left = t(A, B), Right = t(C, D),
    ( \+ \+ ( unify_pairs(Sides), Left \== Right ) -> Differ = true ; Differ = false ),
    ( \+ \+ ( dif(Left, Right), unify_pairs(Sides) ) -> Differ == true ; Differ == false ).

any_part(Vars, Part) :- random_member(V, Vars), random_member(Part, [V, V, V, V, a, f(V)]).

unify_pairs([]).
unify_pairs([X, X|Sides]) :- unify_pairs(Sides).
