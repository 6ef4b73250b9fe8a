% Cuts, exceptions, negation and abolishing never leave a table that gives wrong answers.
:- table reach/2, unreached/1, reach_count/1, risky/1, guarded/1, first/1, noted/1, abolishing/1.
:- table liar/0, by_cut/0, by_condition/0, collector/1, counter/1, endless/1, deep/1, other/1.
:- dynamic armed/0, fact/1.

edge(a, b). edge(b, a). edge(b, c). edge(d, a).
reach(X, Y) :- reach(X, Z), edge(Z, Y).
reach(X, Y) :- edge(X, Y).

%? once(reach(a, _)), setof(_Y, reach(a, _Y), Ys)
%= Ys = [a,b,c]

% Negation and findall are fine over a table that does not depend on its caller.
unreached(X) :- member(X, [a, b, c, d]), \+ reach(a, X).
reach_count(N) :- findall(Y, reach(d, Y), Ys), length(Ys, N).
first(Y) :- reach(d, Y), Y \== a, !.

%? unreached(X), reach_count(N), aggregate_all(count, first(_), One)
%= X = d, N = 3, One = 1

liar :- \+ liar.
by_cut :- by_cut, !, fail.
by_cut.
by_condition :- ( other(_) -> fail ; true ).
other(1) :- by_condition.
collector(L) :- findall(x, collector(_), L).
counter(N) :- aggregate_all(count, counter(_), N).

%? member(G, [liar, by_cut, by_condition, collector(_), counter(_), liar]), catch(G, error(permission_error(A, T, _), _), true), A-T \== access-incomplete_table
%= false
%? liar
%! liar
%! not complete

armed.
risky(0).
risky(N) :- risky(M), M < 4, N is M + 1, ( N == 3, retract(armed) -> throw(oops) ; true ).
guarded(N) :- guarded(N).
guarded(caught) :- catch(risky(_), oops, true), \+ armed.
guarded(N) :- risky(N).

%? catch(risky(_), Ball, true), findall(_N, risky(_N), Ns)
%= Ball = oops, Ns = [0,1,2,3,4]
%? setof(_N, guarded(_N), Ns)
%= Ns = [0,1,2,3,4,caught]

fact(1).
noted(X) :- fact(X).

% Without reflection a table stays until it is abolished, and whoever is reading it then reads on.
%? noted(_), assertz(fact(2)), findall(_X, noted(_X), Old), abolish_all_tables, findall(_X, noted(_X), New)
%= Old = [1], New = [1,2]
%? findall(_Y, (reach(a, _Y), abolish_all_tables, once(reach(d, _))), _Ys), msort(_Ys, Ys)
%= Ys = [a,b,c]

abolishing(0).
abolishing(N) :- abolishing(M), M < 3, abolish_all_tables, N is M + 1.

%? findall(_N, abolishing(_N), Ns)
%= Ns = [0,1,2,3]

endless(0).
endless(N) :- endless(M), N is M + 1.
deep(N) :- M is N + 1, deep(M).

%? member(_G, [endless(_), deep(0), endless(_)]), catch(_G, error(resource_error(_), _), true), aggregate_all(count, reach(_, _), N)
%@ --memory-limit 16M
%# big
%= N = 9
%= N = 9
%= N = 9

%? table(_)
%! instantiation error
%? catch(table(reach), error(E, _), true)
%= E = type_error(predicate_indicator,reach)
%? catch(table(atom_length/2), error(E, _), true)
%= E = permission_error(modify,static_procedure,atom_length/2)
