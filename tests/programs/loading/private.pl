% What is private to the library has no name that a program could call it by.

:- use_module(library(lists), [as(append/3, joined)]).

system:own(1).

unknown(Goal) :- catch(Goal, error(existence_error(procedure, _), _), true).

%? system:atom_length(abc, N), joined([a], [b], L)
%= N = 3, L = [a,b]
%? forall(member(_M, [user, system, lists, '$library']), (unknown((_M:'$mark'(_), fail)), unknown((_M:resume(_), fail))))
%= true
%? catch(use_module(library(lists), [as('$cut'/1, cut)]), error(E, _), true)
%= E = existence_error(procedure,'$cut'/1)

% `system` is otherwise a module like any other.
%? system:own(X), unknown((own(_), fail)), findall(x, current_module(system), L)
%= X = 1, L = [x]
