#!/usr/bin/env -S tain run
% Conditional compilation, expansion, inclusion and initialization.

:- initialization(assertz(step(after))).
:- dynamic step/1.
:- initialization(assertz(step(now)), now).

colour(red).
:- include('parts/colours.inc').
colour(blue).

:- if(current_prolog_flag(bounded, true)).
branch(first).
:- if(throw(not_tested)).
:- else.
branch(inner).
:- endif.
this is ( no syntax.
:- elif(colour(teal)).
branch(second).
:- elif(true).
branch(third).
:- else.
branch(last).
:- endif.

term_expansion(both(X), [one(X), (two(Y) :- double(X, Y)), (:- assertz(step(expanded)))]).
term_expansion(nothing, []).
term_expansion(end_of_file, [closing, end_of_file]).
goal_expansion(double(X, Y), Y is 2 * X).
goal_expansion(forever, (forever, true)).

both(4).
nothing.
doubles(Ys) :- findall(Y, (member(X, [1, 2]), double(X, Y)), Ys).
loop :- forever.
digits([D|Ds]) --> [D], { double(D, 2) }, ( digits(Ds) | { Ds = [] } ).

:- prolog_load_context(file, Path), file_base_name(Path, Name), assertz(loaded(Name)).

%? findall(_S, step(_S), Steps), findall(_C, colour(_C), Colours), branch(B), loaded(F)
%= Steps = [now,expanded,after], Colours = [red,teal,blue], B = second, F = 'directives.pl'
%? one(X), two(Y), doubles(Z), closing, \+ current_predicate(nothing/0), phrase(digits(D), [1, 1])
%= X = 4, Y = 8, Z = [2,4], D = [1,1]
%? clause(loop, Body)
%= Body = (forever,true)
%? expand_term((a --> b), Clause), expand_goal(\+ double(1, 2), Goal)
%= Clause = (a(_A,_B):-b(_A,_B)), Goal = (\+2 is 2*1)
