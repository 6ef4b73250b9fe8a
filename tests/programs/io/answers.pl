% The wording of answers, errors and messages.

%? X = f(Y, _, _Z, _Z), W = (a :- b)
%= X = f(Y,_A,_Z,_Z), W = (a:-b)

%? X = Y, Y = Z, _Hidden = 1
%= X = Y, Y = Z

%? X = 'A b', Y = (<), Z = - 1, W = '$VAR'(1)
%= X = 'A b', Y = (<), Z = -1, W = B

%? X = f(X), Y = g(_Z), _Z = [a|_Z]
%= X = f(X), Y = g(_A), _A = [a|_A]

%? dif(X, a), Y = 1, dif(_Hidden, b)
%= Y = 1, dif(X,a)

%? write(partial), X = 1
%= partial
%= X = 1

%? atom_length(f(x), _)
%! type error in atom_length/2: expected an atom, but found f(x)

%? open('no such file', read, _)
%! there is no file 'no such file'

%? X = f(X), throw(X)
%! uncaught exception: f(f(f(

%? print_message(warning, format('~d left', [3])), print_message(silent, unheard)
%= true
%! warning: 3 left
%x 0

%? catch(_ is 1 // 0, _Error, print_message(error, _Error))
%= true
%! division by zero
%x 0

%? assertz((message_hook(seen, Kind, _) :- writeln(Kind))), print_message(informational, seen)
%= informational
%= true
