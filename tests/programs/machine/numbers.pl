% The instructions' own arithmetic agrees with the evaluator's, at the edges of small integers and of floats.

operand(X) :-
    member(E, [0, 1, -1, 7, -7, 62, max_tagged_integer, min_tagged_integer, max_tagged_integer + 1, 2 ** 53 + 1,
               0.0, -0.0, 2.5, -2.5, 9007199254740992.0, 1.0e308, 5.0e-324, inf, nan]),
    X is E.

outcome(Goal, Value, Outcome) :- catch((Goal -> Outcome = Value ; Outcome = false), error(Outcome, _), true).

% A clause with the expression in it runs instructions; is/2 on a term runs the evaluator.
:- dynamic(compiled/3).

differs(Expression, X, Y) :-
    retractall(compiled(_, _, _)),
    assertz((compiled(X, Y, Value) :- Value is Expression)),
    operand(X), ( term_variables(Expression, []) -> true ; operand(Y) ),
    outcome(compiled(X, Y, V), V, Got), outcome(W is Expression, W, Expected), Got \== Expected.

%? member(E, [X+Y, X-Y, X*Y, X/Y, X//Y, X mod Y, X rem Y, X div Y, min(X,Y), max(X,Y), X/\Y, X\/Y, xor(X,Y), X>>Y]), differs(E, X, Y)
%# big
%= false
%? member(E, [X+1, X-1, X-0, 0+X, X<<3, -X, abs(X), \X, sqrt(X), exp(X), log(X), sin(X), float(X)]), differs(E, X, _)
%# big
%= false

order(X, Y, Order) :- ( X < Y -> Order = (<) ; X > Y -> Order = (>) ; X =:= Y -> Order = (=) ; X =\= Y -> Order = none ).

%? order(9007199254740993, 9007199254740992.0, A), order(0.0, -0.0, B), _N is nan, order(_N, 1, C), order(1, 1.5, D)
%= A = (>), B = (=), C = none, D = (<)
