:- module(geometry, [area/2, twice/1, unit//0, op(200, xfx, by)]).
:- use_module(units).
:- set_prolog_flag(double_quotes, atom).
:- meta_predicate twice(0).

area(W by H, Area) :- scale(Factor), Area is W * H * Factor.
twice(Goal) :- Goal, Goal.
unit --> [Name], { Name = "metre" }.
hidden(geometry).
origin(Where) :- home(Where).
