% Modes pass through control, built-ins, other modes and recursion, whatever the order of the clauses.
:- dynamic hook/2.

unless(Test, Action) :- either(Test, checked(Action, _)).
either(A, B) :- ( A -> true ; B ).
checked(Goal, Ball) :- catch(Goal, Ball, fail).
ping(N, Goal) :- N > 0, M is N - 1, pong(Goal, M).
ping(0, Goal) :- Goal.
pong(Goal, N) :- ping(N, Goal).
all(Template, Free, Goal, List) :- setof(Template, Free^Goal, List).
written(X) :- either(X = 1, write(X)).
'two words'(Goal) :- maplist([_]>>Goal, [a]).
other:run(Goal) :- user:Goal.
hook(_, Goal) :- Goal.

%$ check --meta-modes
%= unless/2 {1,2}
%= either/2 {1,2}
%= checked/2 {1}
%= ping/2 {2}
%= pong/2 {1}
%= all/4 {3}
%= 'two words'/1 {1}
%= other:run/1 {1}
%= hook/2 {2}
%$ check
%$ check -g 'unless(fail, pong(Later, 3))'
%! warning: the goal may call Later while it is unbound
%! <goal>:1:19
%! it is in argument 1 of pong/2, which passes it on as Goal at tests/programs/check/inferred.pl:9
%! it is in argument 2 of ping/2, which calls it as Goal at tests/programs/check/inferred.pl:8
%x 0
