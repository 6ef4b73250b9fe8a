% Control constructs, compiled and called.

n(1).
n(2).
n(3).

classify(X, C) :- ( X = a -> C = first ; X = f(Y), Y > 1 -> C = big(Y) ; ( X == b ; X == c ) -> C = bc ; C = none ).

%? classify(a, A), classify(f(2), B), classify(f(1), C), classify(c, D)
%= A = first, B = big(2), C = none, D = bc
%? classify(X, C)
%= X = a, C = first

branches(X, Y) :- ( n(X), Z = left ; Z = right, W = 0 ), Y = Z-W.

%? branches(X, Y)
%= X = 1, Y = left-_A
%= X = 2, Y = left-_A
%= X = 3, Y = left-_A
%= Y = right-0

local_cut(X, Y) :- n(X), ( n(Y), !, Y > 1 -> true ; Y = none ).
deep_cut(X, Y) :- n(X), ( X > 1, n(Y), ! ; Y = 0 ).
soft(X) :- ( n(X), X > 1 *-> true ; X = none ).

%? findall(X-Y, local_cut(X, Y), L)
%= L = [1-none,2-none,3-none]
%? findall(X-Y, deep_cut(X, Y), L)
%= L = [1-0,2-1]
%? findall(X, soft(X), L)
%= L = [2,3]
%? G = (n(X), !), findall(X, (G ; X = 9), L)
%= G = (n(X),!), L = [1]
%? C = !, findall(X, call((n(X), call(C))), L)
%= C = !, L = [1,2,3]
%? catch(call((fail, 1)), error(E, _), true)
%= E = type_error(callable,(fail,1))
%? call(',', n(X), X > 2)
%= X = 3
%? _G = (true, _G), catch(_G, error(E, _), true)
%= E = representation_error(acyclic_term)

% A catch/3 that has exited takes no exception, though its goal has answers left.
%? catch((catch(n(_), _, write(inner)), throw(x)), x, write(outer)), nl
%= outer
%= true
%? catch((n(X), X > 1, throw(found(X))), found(Y), true)
%= Y = 2
%? catch(findall(X, (n(X), X > 2, throw(out)), _), out, true), findall(X, n(X), L)
%= L = [1,2,3]

say(X) :- write(X), nl.

%? setup_call_cleanup(say(setup), n(X), say(cleanup)), X > 1, !, say(after)
%= setup
%= cleanup
%= after
%= X = 2
%? \+ call_cleanup(fail, say(cleanup))
%= cleanup
%= true
%? catch((catch(call_cleanup(n(_), say(cleanup)), _, say(inner)), throw(x)), x, say(outer))
%= cleanup
%= outer
%= true
%? catch(call_cleanup(throw(first), throw(second)), E, true)
%= E = first

% Woken goals run before the next test, and a cut removes what they leave.
head(1) :- !.
guarded(X, Y) :- X = 1, Y > 1, !.

%? freeze(X, n(Y)), head(X)
%= X = 1, Y = 1
%? freeze(X, n(Y)), guarded(X, Y)
%= X = 1, Y = 2
%? freeze(X, n(Y)), findall(Y, (X = 1, once(true)), L), X = 0, !
%= X = 0, Y = 1, L = [1,2,3]
%? freeze(X, say(x)), freeze(Y, say(y)), f(X, Y) = f(1, 2)
%= x
%= y
%= X = 1, Y = 2

% A woken goal runs even if the next goal is sure to fail.

%? freeze(X, (write(woken), nl)), X = 0, fail
%= woken
%= false
%x 1
