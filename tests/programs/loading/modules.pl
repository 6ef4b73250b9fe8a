% Modules that name each other, imports, qualifiers and meta-predicates.

:- use_module(parts/geometry).
:- use_module('parts/units.pl', [as(label/1, tag)]).
:- use_module(library(lists), [member/2, as(append/3, join)]).

hidden(user).
home(user).
append(mine, mine, mine).
text("ab").

other:fact(1).
other:rule(X) :- hidden(X).

%? area(2 by 3, A), phrase(unit, [U]), tag(T), text(S)
%= A = 12, U = metre, T = square, S = [97,98]
%? twice(hidden(X)), geometry:hidden(Y), geometry:origin(Z)
%= X = user, Y = geometry, Z = user
%? append(X, _, _), lists:append([1], [2], Y), append([[3], [4]], Z)
%= X = mine, Y = [1,2], Z = [3,4]
%? other:fact(X), other:rule(Y), assertz(other:more(3)), other:more(Z), \+ current_predicate(more/1)
%= X = 1, Y = user, Z = 3
%? predicate_property(area(_, _), imported_from(M)), module_property(units, exports(E))
%= M = geometry, E = [scale/1,label/1]
%? current_predicate(M:hidden/1)
%= M = user
%= M = geometry
%? join([1], [2], L), import(geometry:origin/1), origin(X)
%= L = [1,2], X = user
%? scale(_)
%! unknown predicate scale/1
%! the module units defines scale/1, but it is not imported here
