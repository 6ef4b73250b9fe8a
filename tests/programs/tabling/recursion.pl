% Left, right, double and mutual recursion end, with each answer once.
:- table left/2, right/2, double/2.
:- table([even/1, odd/1]).
:- table sum//1, fib/2, pair/2, yes/0, no/0.

edge(a, b). edge(b, c). edge(c, a). edge(c, d).

left(X, Y) :- left(X, Z), edge(Z, Y).
left(X, Y) :- edge(X, Y).
right(X, Y) :- edge(X, Z), right(Z, Y).
right(X, Y) :- edge(X, Y).
double(X, Y) :- double(X, Z), double(Z, Y).
double(X, Y) :- edge(X, Y).

all(Template, Goal, Sorted) :- findall(Template, Goal, Found), msort(Found, Sorted).

%? member(_P, [left, right, double]), all(_Y, call(_P, b, _Y), Ys), aggregate_all(count, call(_P, _, _), N)
%= Ys = [a,b,c,d], N = 12
%= Ys = [a,b,c,d], N = 12
%= Ys = [a,b,c,d], N = 12
%? all(_X, double(_X, _X), Xs)
%= Xs = [a,b,c]
%? left(d, _)
%= false

even(0).
even(N) :- odd(M), M < 9, N is M + 1.
odd(N) :- even(M), N is M + 1.

%? all(_N, odd(_N), Odd), all(_N, even(_N), Even)
%= Odd = [1,3,5,7,9], Even = [0,2,4,6,8]

sum(Value) --> sum(Left), [-], [Right], { Value is Left - Right }.
sum(Value) --> [Value], { number(Value) }.

%? phrase(sum(V), [10, -, 3, -, 2])
%= V = 5

fib(N, N) :- N < 2, !.
fib(N, F) :- A is N - 1, B is N - 2, fib(A, FA), fib(B, FB), F is FA + FB.

%? fib(100, F)
%= F = 354224848179261915075

% Answers that are variants are one answer; an instance is another.
pair(X, X).
pair(Y, Y).
pair(_, _).
pair(f(X, 1.5), [X|_]).
pair(X, Y) :- pair(Y, X), var(X).

%? pair(X, Y)
%= X = Y
%= true
%= X = f(_A,1.5), Y = [_A|_B]

yes :- yes.
yes :- no.
yes.
no :- no.

%? yes, \+ no
%= true
