% The collector keeps what is in use, and the memory limit is an error like any other.

churn(0) :- !.
churn(N) :- functor(T, f, 8), arg(1, T, N), M is N - 1, churn(M).

%? X = f(Y, 1.5, 123456789012345678901234567890, [Y|Z]), garbage_collect, churn(10), Y = a, garbage_collect
%= X = f(a,1.5,123456789012345678901234567890,[a|Z]), Y = a
%? _T = t(0), ( setarg(1, _T, g(1)), setarg(1, _T, g(2)), garbage_collect, churn(1), fail ; arg(1, _T, A) )
%= A = 0
%? freeze(X, Y = woken), ( X = 1, garbage_collect, churn(1), fail ; X = 2 )
%= X = 2, Y = woken
%? ( between(1, 300, _I), nb_setval(k, f(_I, _)), churn(1), fail ; garbage_collect, nb_getval(k, V) )
%= V = f(300,_A)

deeper(N) :- M is N + 1, deeper(M), churn(N).
longer(L) :- longer([x|L]).
wider :- wider.
wider.

%? catch(deeper(0), error(E, _), true), churn(100000)
%@ --memory-limit 16M
%# big
%= E = resource_error(memory)
%? catch(longer([]), error(E, _), true), churn(100000)
%@ --memory-limit 16M
%# big
%= E = resource_error(memory)
%? catch(wider, error(E, _), true), churn(100000)
%@ --memory-limit 16M
%# big
%= E = resource_error(memory)
%? churn(1000000)
%@ --memory-limit 4M
%# big
%= true

:- dynamic(rule/1).
rules(0) :- !.
rules(N) :- assertz((rule(X) :- X > N)), rule(1000000), retract((rule(_) :- _)), !, M is N - 1, rules(M).

%? rules(20000)
%@ --memory-limit 4M
%# big
%= true
