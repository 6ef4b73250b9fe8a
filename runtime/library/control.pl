% Control, and the predicates that the compiler puts inline. A clause such as `X = Y :- X = Y` is no loop: its body
% is an instruction, and the predicate is what call/N finds.

:- public([true/0, fail/0, false/0, !/0, repeat/0, halt/0, halt/1, call/1, call/2, call/3, call/4, call/5,
           call/6, call/7, call/8, call/9, call/10, call/11, (\+)/1, not/1, once/1, ignore/1, forall/2, findall/3,
           findall/4, catch/3, call_cleanup/2, setup_call_cleanup/3, (=)/2, (\=)/2, (==)/2, (\==)/2, (@<)/2, (@=<)/2,
           (@>)/2, (@>=)/2, compare/3, (is)/2, (=:=)/2, (=\=)/2, (<)/2, (=<)/2, (>)/2, (>=)/2, var/1, nonvar/1, atom/1,
           number/1, integer/1, float/1, atomic/1, compound/1, callable/1, functor/3, arg/3]).
:- meta_predicate([call(0), call(1, ?), call(2, ?, ?), call(3, ?, ?, ?), call(4, ?, ?, ?, ?), call(5, ?, ?, ?, ?, ?),
                   call(6, ?, ?, ?, ?, ?, ?), call(7, ?, ?, ?, ?, ?, ?, ?), call(8, ?, ?, ?, ?, ?, ?, ?, ?),
                   call(9, ?, ?, ?, ?, ?, ?, ?, ?, ?), call(:, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?), \+(0), not(0), once(0),
                   ignore(0), forall(0, 0), findall(?, 0, ?), findall(?, 0, ?, ?), catch(0, ?, 0), call_cleanup(0, 0),
                   setup_call_cleanup(0, 0, 0)]).

%! true: succeeds.
true.

%! fail: fails.
fail :- fail.

%! false: fails.
false :- fail.

%! !: commits to the clause that it stands in, and to the answers of the goals before it there.
!.

%! repeat: succeeds again and again.
repeat.
repeat :- repeat.

%! halt: ends the run with status 0.
halt :- '$halt'(0).

%! halt(+Status): ends the run.
halt(Status) :- must_be(integer, Status), '$halt'(Status).

%! call(:Goal): calls a goal. A cut in it goes no further.
call(G) :- call(G).

%! call(:Closure, ?A, ...): calls a goal with more arguments, up to ten.
call(G, A) :- call(G, A).
call(G, A, B) :- call(G, A, B).
call(G, A, B, C) :- call(G, A, B, C).
call(G, A, B, C, D) :- call(G, A, B, C, D).
call(G, A, B, C, D, E) :- call(G, A, B, C, D, E).
call(G, A, B, C, D, E, F) :- call(G, A, B, C, D, E, F).
call(G, A, B, C, D, E, F, H) :- call(G, A, B, C, D, E, F, H).
call(G, A, B, C, D, E, F, H, I) :- call(G, A, B, C, D, E, F, H, I).
call(G, A, B, C, D, E, F, H, I, J) :- call(G, A, B, C, D, E, F, H, I, J).
call(G, A, B, C, D, E, F, H, I, J, K) :- call(G, A, B, C, D, E, F, H, I, J, K).

%! \+(:Goal): the goal has no answer.
\+ Goal :- \+ Goal.

%! not(:Goal): the goal has no answer.
not(Goal) :- \+ Goal.

%! once(:Goal): the goal's first answer.
once(Goal) :- once(Goal).

%! ignore(:Goal): the goal's first answer, if it has one.
ignore(Goal) :- ignore(Goal).

%! forall(:Each, :Goal): the second goal holds for every answer of the first.
forall(Each, Goal) :- forall(Each, Goal).

%! findall(?Template, :Goal, ?List): a copy of the template for each answer of the goal.
findall(Template, Quantified, List) :- unquantified(Quantified, Goal), findall(Template, call(Goal), List).

%! findall(?Template, :Goal, ?List, ?Tail): the same, as a list that ends in Tail.
findall(Template, Quantified, List, Tail) :-
    unquantified(Quantified, Goal), findall(Template, call(Goal), List, Tail).

%! catch(:Goal, ?Catcher, :Recovery): calls the goal, and Recovery instead if that throws what unifies with Catcher.
catch(Goal, Catcher, Recovery) :- '$catch'(Exited, Catcher, Recovery), call(Goal), '$leave'(Exited).

%! call_cleanup(:Goal, :Cleanup): runs Cleanup once, when the goal has no more answers, throws or is cut.
call_cleanup(Goal, Cleanup) :- must_be_cleanup(Cleanup), call_guarded(Goal, Cleanup).

%! setup_call_cleanup(:Setup, :Goal, :Cleanup): once(Setup), and then call_cleanup(Goal, Cleanup).
setup_call_cleanup(Setup, Goal, Cleanup) :- once(Setup), must_be_cleanup(Cleanup), call_guarded(Goal, Cleanup).

must_be_cleanup(Goal) :-
    (   nonvar(Goal), Goal = _:Inner, \+ (nonvar(Inner), Inner = _:_) -> must_be_cleanup(Inner)
    ;   callable(Goal) -> true
    ;   must_be(callable, Goal)
    ).

% The choicepoint must be made before the clause has an environment, and so by its first goal.
call_guarded(Goal, Cleanup) :- '$cleanup'(Exited, Cleanup), call(Goal), '$leave'(Exited).

% The machine calls these three.
'$run_cleanup'(Cleanup) :- ignore(Cleanup).

'$cleanup_and_throw'(Cleanup, Ball) :- catch(ignore(Cleanup), _, true), '$throw_again'(Ball).

'$wake_all'([]).
'$wake_all'([Attributes-Value|Woken]) :- '$wake'(Attributes, Value), '$wake_all'(Woken).

%! =(?X, ?Y): the terms unify.
X = Y :- X = Y.

%! \=(?X, ?Y): the terms do not unify.
X \= Y :- X \= Y.

%! ==(?X, ?Y): the terms are identical.
X == Y :- X == Y.

%! \==(?X, ?Y): the terms are not identical.
X \== Y :- X \== Y.

%! @<(?X, ?Y): X comes before Y in the standard order.
X @< Y :- X @< Y.

%! @=<(?X, ?Y): X does not come after Y in the standard order.
X @=< Y :- X @=< Y.

%! @>(?X, ?Y): X comes after Y in the standard order.
X @> Y :- X @> Y.

%! @>=(?X, ?Y): X does not come before Y in the standard order.
X @>= Y :- X @>= Y.

%! compare(?Order, ?X, ?Y): the standard order of two terms, as <, = or >.
compare(Order, X, Y) :- compare(Order, X, Y).

%! is(?Value, +Expression): the value of an arithmetic expression.
Value is Expression :- Value is Expression.

%! =:=(+X, +Y): the expressions have equal values.
X =:= Y :- X =:= Y.

%! =\=(+X, +Y): the expressions have different values.
X =\= Y :- X =\= Y.

%! <(+X, +Y): the value of X is less than that of Y.
X < Y :- X < Y.

%! =<(+X, +Y): the value of X is at most that of Y.
X =< Y :- X =< Y.

%! >(+X, +Y): the value of X is greater than that of Y.
X > Y :- X > Y.

%! >=(+X, +Y): the value of X is at least that of Y.
X >= Y :- X >= Y.

%! var(?Term): an unbound variable.
var(Term) :- var(Term).

%! nonvar(?Term): anything but an unbound variable.
nonvar(Term) :- nonvar(Term).

%! atom(?Term): an atom.
atom(Term) :- atom(Term).

%! number(?Term): an integer or a float.
number(Term) :- number(Term).

%! integer(?Term): an integer.
integer(Term) :- integer(Term).

%! float(?Term): a float.
float(Term) :- float(Term).

%! atomic(?Term): an atom, a number or an atomic name.
atomic(Term) :- atomic(Term).

%! compound(?Term): a compound term.
compound(Term) :- compound(Term).

%! callable(?Term): an atom or a compound term.
callable(Term) :- callable(Term).

%! functor(?Term, ?Name, ?Arity): the name and the number of arguments of a term, which it makes if that is unbound.
functor(Term, Name, Arity) :- functor(Term, Name, Arity).

%! arg(+N, +Term, ?Argument): an argument of a compound term, counting from 1.
arg(N, Term, Argument) :- arg(N, Term, Argument).
