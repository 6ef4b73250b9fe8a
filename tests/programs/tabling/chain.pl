% Long evaluations need no more than memory in proportion to their answers.
:- table up/1, down/1, ring/1.

up(0).
up(N) :- up(M), M < 100000, N is M + 1.

down(0).
down(N) :- N > 0, M is N - 1, down(M).

% One component of as many tables as steps.
ring(0).
ring(N) :- M is (N + 1) mod 20000, ring(M).

%? aggregate_all(count, up(_), N), down(100000), ring(1)
%@ --memory-limit 100M
%# big
%= N = 100001
