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
