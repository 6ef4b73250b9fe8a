% A deterministic loop runs in constant memory, however much garbage it makes.

%? churn(1000000, [], Last)
%@ --memory-limit 8M
%# big
%= Last = [1,f(1,[2])]

churn(0, Last, Last) :- !.
churn(N, _, Last) :-
    Next is N + 1,
    keep([N, f(N, [Next])], Kept),
    Left is N - 1,
    churn(Left, Kept, Last).

keep([A, B], [A, B]).

% So does one whose steps leave a choicepoint and cut it, or catch an exception.

%? bind(300000)
%@ --memory-limit 8M
%# big
%= true

bind(0) :- !.
bind(N) :-
    once(member(f(X), [f(N), f(0)])),
    catch(throw(next(X)), next(Y), true),
    Left is Y - 1,
    bind(Left).

% Runaway recursion is an error that the program can catch, as often as it likes.

%? forall(between(1, 3, _), catch(endless(0), error(resource_error(_), _), true)), churn(10, [], _)
%@ --memory-limit 8M
%# big
%= true

endless(N) :- Next is N + 1, endless(Next), keep(_, _).
