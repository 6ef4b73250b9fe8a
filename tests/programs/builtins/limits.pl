% Past a limit there is an error that a program can catch, and the run goes on.

%? wrong_cases(Wrong)
%@ --memory-limit 16M
%# big
%= Wrong = []

%? doubled(60, a, _T), term_hash(_T, _)
%@ --timeout 0.2
%! time limit

%? catch(sleep(1000), _, true)
%@ --timeout 0.2
%! time limit

:- include('expect.inc').

case(( exhausts(Goal), numlist(1, 100000, List), length(List, 100000) )) :- too_much(Goal).
case(raises(functor(_, f, 20000000), representation_error(max_arity))).
case(( functor(Head, p, 5000), raises(assertz(Head), representation_error(_)), raises(Head, representation_error(_)) )).
case(raises(_ is 10 ** (10 ** 10), evaluation_error(float_overflow))).

exhausts(Goal) :- raises(Goal, resource_error(_)).

too_much(_ is 10 ^ 10 ^ 10).
too_much(_ is 1 << (1 << 40)).
too_much(( Big is 1 << 40000000, _ is Big * Big )).
too_much(length(_, 10000000000)).
too_much(functor(_, f, 16000000)).
too_much(numlist(1, 10000000000, _)).
too_much(findall(X, between(1, inf, X), _)).
too_much(findall(_, repeat, _)).
too_much(setof(X, between(1, inf, X), _)).
too_much(( distinct(X, between(1, inf, X)), fail )).
too_much(deeper(0)).
too_much(wider(_)).
too_much(choices).
too_much(longer(a)).
too_much(atoms(0, [])).
too_much(waits(_)).
too_much(with_output_to(atom(_), ( repeat, write(abcdefghijklmnopqrstuvwxyz), fail ))).
too_much(format(atom(_), '~*c', [10000000000, 0'a])).
too_much(( doubled(60, a, Term), term_to_atom(Term, _) )).
too_much(( doubled(60, a, Term), flatten(Term, _) )).
too_much(( doubled(60, a, Term), assertz(( fact(Term) :- fact(a) )) )).
too_much(( doubled(60, a, Term), phrase(( [Term], [] ), _) )).
too_much(call_cleanup(( between(1, inf, X), assertz(fact(X)), fail ), retractall(fact(_)))).

:- dynamic(fact/1).

deeper(N) :- Next is N + 1, deeper(Next), deeper(N).
wider(Term) :- wider(f(Term)).
choices :- ( true ; true ), choices.
longer(Atom) :- atom_concat(Atom, Atom, Twice), longer(Twice).
atoms(N, Kept) :- format(atom(Atom), '~d~1000c', [N, 0'a]), Next is N + 1, atoms(Next, [Atom|Kept]).
waits(X) :- freeze(X, true), waits(X).

doubled(0, Term, Term) :- !.
doubled(N, Part, Term) :- Less is N - 1, doubled(Less, [Part|Part], Term).
