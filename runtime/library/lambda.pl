% Lambda expressions: `Parameters>>Body`, and `Free/Parameters>>Body` to share the variables of Free with the caller.
% The expression is copied at each call, so its other variables are local, unless they were bound by then.

:- public([(>>)/2, (>>)/3, (>>)/4, (>>)/5, (>>)/6, (>>)/7, (>>)/8]).
:- meta_predicate(('>>'(?, 0), '>>'(?, :, ?), '>>'(?, :, ?, ?), '>>'(?, :, ?, ?, ?), '>>'(?, :, ?, ?, ?, ?),
                   '>>'(?, :, ?, ?, ?, ?, ?), '>>'(?, :, ?, ?, ?, ?, ?, ?))).

%! >>(+Parameters, :Body): calls a copy of the body of a lambda expression.
'>>'(Parameters, Body) :- '$lambda'(Parameters, Body).

%! >>(+Parameters, :Body, ?A): binds the first parameter to the argument, or adds it to the body if there is none.
'>>'(Parameters, Body, A) :- '$lambda'(Parameters, Body, A).

%! >>(+Parameters, :Body, ?A, ?B): the same with two arguments.
'>>'(Parameters, Body, A, B) :- '$lambda'(Parameters, Body, A, B).

%! >>(+Parameters, :Body, ?A, ?B, ?C): the same with three arguments.
'>>'(Parameters, Body, A, B, C) :- '$lambda'(Parameters, Body, A, B, C).

%! >>(+Parameters, :Body, ?A, ?B, ?C, ?D): the same with four arguments.
'>>'(Parameters, Body, A, B, C, D) :- '$lambda'(Parameters, Body, A, B, C, D).

%! >>(+Parameters, :Body, ?A, ?B, ?C, ?D, ?E): the same with five arguments.
'>>'(Parameters, Body, A, B, C, D, E) :- '$lambda'(Parameters, Body, A, B, C, D, E).

%! >>(+Parameters, :Body, ?A, ?B, ?C, ?D, ?E, ?F): the same with six arguments.
'>>'(Parameters, Body, A, B, C, D, E, F) :- '$lambda'(Parameters, Body, A, B, C, D, E, F).
