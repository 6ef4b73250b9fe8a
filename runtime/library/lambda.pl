% Lambda expressions: `Parameters>>Body`, and `Free/Parameters>>Body` to share the variables of Free with the caller.
% The expression is copied at each call, so its other variables are local, unless they were bound by then.

:- public([(>>)/2, (>>)/3, (>>)/4, (>>)/5, (>>)/6, (>>)/7, (>>)/8]).
:- meta_predicate(('>>'(?, 0), '>>'(?, :, ?), '>>'(?, :, ?, ?), '>>'(?, :, ?, ?, ?), '>>'(?, :, ?, ?, ?, ?),
                   '>>'(?, :, ?, ?, ?, ?, ?), '>>'(?, :, ?, ?, ?, ?, ?, ?))).

%! >>(+Parameters, :Body): calls a copy of the body of a lambda expression.
'>>'(Parameters, Body) :- call_lambda(Parameters, Body, []).

%! >>(+Parameters, :Body, ?A): binds the first parameter to the argument, or adds it to the body if there is none.
'>>'(Parameters, Body, A) :- call_lambda(Parameters, Body, [A]).

%! >>(+Parameters, :Body, ?A, ?B): the same with two arguments.
'>>'(Parameters, Body, A, B) :- call_lambda(Parameters, Body, [A, B]).

%! >>(+Parameters, :Body, ?A, ?B, ?C): the same with three arguments.
'>>'(Parameters, Body, A, B, C) :- call_lambda(Parameters, Body, [A, B, C]).

%! >>(+Parameters, :Body, ?A, ?B, ?C, ?D): the same with four arguments.
'>>'(Parameters, Body, A, B, C, D) :- call_lambda(Parameters, Body, [A, B, C, D]).

%! >>(+Parameters, :Body, ?A, ?B, ?C, ?D, ?E): the same with five arguments.
'>>'(Parameters, Body, A, B, C, D, E) :- call_lambda(Parameters, Body, [A, B, C, D, E]).

%! >>(+Parameters, :Body, ?A, ?B, ?C, ?D, ?E, ?F): the same with six arguments.
'>>'(Parameters, Body, A, B, C, D, E, F) :- call_lambda(Parameters, Body, [A, B, C, D, E, F]).

call_lambda(Head, Body, Arguments) :-
    (   nonvar(Head), Head = Free/Parameters
    ->  term_variables(Free, Shared), copy_term_nat(lambda(Shared, Parameters, Body), lambda(Shared, Copies, Goal))
    ;   copy_term_nat(Head-Body, Copies-Goal)
    ),
    bind_parameters(Copies, Arguments, Head, Goal).

bind_parameters(Parameters, Arguments, Head, Goal) :-
    (   Parameters == []
    ->  ( Arguments == [] -> call(Goal) ; apply(Goal, Arguments) )
    ;   var(Parameters)
    ->  instantiation_error(Parameters)
    ;   Parameters = [Parameter|More], Arguments = [Argument|Rest]
    ->  Parameter = Argument, bind_parameters(More, Rest, Head, Goal)
    ;   domain_error(lambda_parameters, Head)
    ).
