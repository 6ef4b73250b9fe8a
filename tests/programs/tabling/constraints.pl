% A call is tabled without its constraints, which then filter the answers. An answer keeps its own.
:- table colour/1, apart/2.

colour(red).
colour(green).
colour(X) :- colour(X).

%? findall(_X, (dif(_X, red), colour(_X)), Some), findall(_X, colour(_X), All)
%= Some = [green], All = [red,green]
%? freeze(X, (write(seen(X)), nl)), colour(X)
%= seen(red)
%= X = red
%= seen(green)
%= X = green

apart(X, Y) :- dif(X, Y).
apart(X, Y) :- apart(X, Y).

%? apart(X, Y)
%= dif(X,Y)
%? apart(X, Y), X = Y
%= false

% A blocked call waits outside its table, and a woken goal may wait for a table that is not complete.
:- block path(-, ?).
:- table path/2, woken/1, pruned/0.

edge(1, 2). edge(2, 3). edge(3, 1).
path(X, Y) :- path(Z, Y), edge(X, Z).
path(X, Y) :- edge(X, Y).

woken(0).
woken(N) :- freeze(Go, woken(M)), start(Go, M, N), N < 4.
start(go, M, N) :- N is M + 1.

pruned :- freeze(Go, pruned), \+ Go = go.

%? path(X, Y)
%= path(X,Y)
%? findall(_Y, (path(_X, _Y), _X = 1), _Ys), msort(_Ys, Ys)
%= Ys = [1,2,3]
%? findall(_N, woken(_N), Ns), predicate_property(woken(_), tabled)
%= Ns = [0,1,2,3]
%? pruned
%! not complete
