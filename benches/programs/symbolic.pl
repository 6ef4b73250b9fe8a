% Building and matching nested terms: a fifth derivative, simplified at each step, and its value.

top :- derive(5, (x * x + 1) * (x * x * x + 2 * x) * (x + 3) * x, Fifth), value(Fifth, 2, 14760).

derive(0, Term, Term) :- !.
derive(N, Term, Result) :- slope(Term, Raw), simplify(Raw, Simple), M is N - 1, derive(M, Simple, Result).

slope(x, 1).
slope(N, 0) :- integer(N).
slope(A + B, DA + DB) :- slope(A, DA), slope(B, DB).
slope(A * B, DA * B + A * DB) :- slope(A, DA), slope(B, DB).

simplify(A + B, Sum) :- !, simplify(A, X), simplify(B, Y), sum(X, Y, Sum).
simplify(A * B, Product) :- !, simplify(A, X), simplify(B, Y), product(X, Y, Product).
simplify(Leaf, Leaf).

sum(0, X, X) :- !.
sum(X, 0, X) :- !.
sum(X, Y, Z) :- integer(X), integer(Y), !, Z is X + Y.
sum(X, Y, X + Y).

product(0, _, 0) :- !.
product(_, 0, 0) :- !.
product(1, X, X) :- !.
product(X, 1, X) :- !.
product(X, Y, X * Y).

value(x, X, X).
value(N, _, N) :- integer(N).
value(A + B, X, V) :- value(A, X, VA), value(B, X, VB), V is VA + VB.
value(A * B, X, V) :- value(A, X, VA), value(B, X, VB), V is VA * VB.
