% Clauses that tests tell apart leave no choicepoint, and every mode still gives every answer.

det(Goal) :- call_cleanup(Goal, Done = true), Done == true.

kind(X, K) :- var(X), !, K = var.
kind([], nil) :- !.
kind([_|_], list) :- !.
kind(X, integer) :- integer(X), !.
kind(_, other).

%? det(kind(_, A)), det(kind([], B)), det(kind([x], C)), det(kind(7, D)), det(kind(1.5, E))
%= A = var, B = nil, C = list, D = integer, E = other
%? kind([], other)
%= true

sign(X, negative) :- X < 0.
sign(X, zero) :- X =:= 0.
sign(X, positive) :- X > 0.

%? det(sign(-2, A)), det(sign(0.0, B)), det(sign(100000000000000000000, C))
%= A = negative, B = zero, C = positive
%? sign(1 - 3, S)
%= S = negative
%? sign(nan, S)
%= false
%? catch(sign(_, _), error(E, _), true)
%= E = instantiation_error
%? sign(_, unknown)
%= false

split([X|Xs], P, [X|L], G) :- X =< P, !, split(Xs, P, L, G).
split([X|Xs], P, L, [X|G]) :- split(Xs, P, L, G).
split([], _, [], []).

%? det(split([3,9,1], 5, L, G))
%= L = [3,1], G = [9]
%? split([3], 5, [], G)
%= G = [3]
%? dif(L, [1]), split([1], 5, L, G)
%= false
%? freeze(L, L = []), split([1], 5, L, G)
%= L = [], G = [1]

% Two results that are one variable, and a result that is also the input.
pair(X, a, b) :- X > 0, !.
pair(_, c, c).
same(X, 1) :- X + 1 > 1, !.
same(_, 2).
unbound(X, v) :- var(X), !.
unbound(_, n).

%? pair(1, V, V)
%= V = c
%? same(V, V)
%= V = 1
%? unbound(V, V)
%= V = n

edge(a, f(1), x).
edge(a, f(2), y).
edge(b, f(2), z).
edge(c, g(3), z).
edge(d, _, w).

%? det(edge(a, f(1), A)), det(edge(_, _, y)), det(edge(B, g(3), z))
%= A = x, B = c
%? edge(N, f(2), _)
%= N = a
%= N = b
%= N = d

digits(S0, S) :- S0 = [0'0|S].
digits(S0, S) :- S0 = [0'1|S].

%? det(digits("01", S))
%= S = [49]
%? digits(L, [])
%= L = [48]
%= L = [49]

without([], _, []).
without([X|Xs], Y, Zs) :- X == Y, without(Xs, Y, Zs).
without([X|Xs], Y, [X|Zs]) :- X \== Y, without(Xs, Y, Zs).
apart(X, Y, yes) :- X \= Y, !.
apart(_, _, no).

%? det(without([a,b,a], a, L))
%= L = [b]
%? apart(f(_), f(1), A), apart(f(2), f(1), B), apart(_, 1, C), apart(1.0, 1, D)
%= A = no, B = yes, C = no, D = yes

% The first argument is none of the keys in the table, and may still be the second.
twin(a, _, 1).
twin(b, _, 2).
twin(c, _, 3).
twin(d, _, 4).
twin(_, z, 5).
twin(X, X, 6).

%? twin(z, z, N)
%= N = 5
%= N = 6
