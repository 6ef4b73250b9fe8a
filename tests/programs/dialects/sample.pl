% The samples of this folder are also saved in other ways, and mutated, by the tests of the reader.
:- op(700, xfx, near).

town('Besançon', 0'b, "é").     /* a comment
                                   of two lines */
town(orléans, -0x1F, 'one \
two\n').

A near B :- town(A, _, _), \+ A = B, ( B = 1.5e3 -> true ; B = [x|{y}] ).

letters([L|Ls]) --> [L], !, letters(Ls).
letters([]) --> "".

answer(T-N-S) :- town(T, N, S).
answer(L) :- orléans near 1500.0, phrase(letters(L), [a, b]).

%? answer(X)
%= X = 'Besançon'-98-[233]
%= X = orléans- -31-'one two\n'
%= X = [a,b]
