:- module(shapes, [area/2, twice/1]).
:- meta_predicate(twice(0)).

area(square(Side), Area) :- Area is Side * Side.
area(circle(Radius), Area) :- Area is pi * Radius ** 2.

twice(Goal) :- Goal, Goal.
