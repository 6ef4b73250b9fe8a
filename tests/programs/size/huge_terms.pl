% No operation on a term follows it on the Rust stack. The sizes here would overflow that stack many times over;
% .ci/run also runs full_size.

%? survives(list, 200000)
%# big
%= true
%? survives(last_argument, 100000)
%# big
%= true
%? survives(first_argument, 100000)
%# big
%= true
%? survives(list_head, 100000)
%# big
%= true
%? survives(left_operand, 100000)
%# big
%= true
%? survives(prefix_operand, 100000)
%# big
%= true

full_size :-
    forall(layer(Shape, _, _), ( Shape == list -> survives(Shape, 10000000) ; survives(Shape, 1000000) )).

survives(Shape, Size) :-
    grown(Shape, Size, a, Term),
    forall(member(Check, [unifies, orders, copies, collects, stores, throws, reads_back]),
           (   call(Check, Shape, Size, Term)
           ->  true
           ;   throw(wrong(Check))
           )).

grown(_, 0, Term, Term) :- !.
grown(Shape, Size, Inner, Term) :-
    layer(Shape, Inner, Outer),
    Left is Size - 1,
    grown(Shape, Left, Outer, Term).

layer(list, T, [x|T]).
layer(last_argument, T, f(x, T)).
layer(first_argument, T, f(T, x)).
layer(list_head, T, [T]).
layer(left_operand, T, T + 1).
layer(prefix_operand, T, \ T).

unifies(Shape, Size, Term) :-
    grown(Shape, Size, Core, Open),
    term_variables(Open, [Only]), Only == Core,
    \+ unify_with_occurs_check(Core, Open),
    Open = Term, Core == a, ground(Open).

orders(Shape, Size, Term) :-
    grown(Shape, Size, b, Later),
    Term @< Later, Term \= Later,
    sort([Later, Term, Later], [First, _]), First == Term.

copies(Shape, Size, Term) :-
    grown(Shape, Size, Core, Open),
    \+ \+ ( copy_term(Open, Copy), Copy = Term, var(Core) ),
    findall(Open, true, [Found]), Found = Term, var(Core).

collects(Shape, Size, Term) :-
    grown(Shape, Size, b, _),
    grown(Shape, Size, a, Kept),
    garbage_collect,
    Kept == Term.

:- dynamic(stored/1).
stores(_, _, Term) :- assertz(stored(Term)), stored(Term), retract(stored(Back)), Back == Term.

throws(_, _, Term) :- catch(throw(ball(Term)), ball(Caught), true), Caught == Term.

reads_back(_, _, Term) :- format(atom(Text), '~q', [Term]), term_to_atom(Back, Text), Back == Term.

%? grown(left_operand, 100000, 0, _Sum), N is _Sum
%# big
%= N = 100000

% A goal as deep as any term is compiled and run, by call/1 and as a clause's body.

%? forall(member(_Join, [right, left, either, negation]), runs(_Join, 20000)), runs(condition, 500)
%# big
%= true

runs(Join, Size) :-
    goal(Join, Size, true, Goal),
    once(Goal),
    assertz((stored(Join) :- Goal)),
    once(stored(Join)).

goal(_, 0, Goal, Goal) :- !.
goal(Join, Size, Inner, Goal) :-
    joined(Join, Inner, Outer),
    Left is Size - 1,
    goal(Join, Left, Outer, Goal).

joined(right, G, (step, G)).
joined(left, G, (G, step)).
joined(either, G, (\+ step ; G)).
joined(condition, G, (G -> step ; fail)).
joined(negation, G, \+ \+ G).

step.
