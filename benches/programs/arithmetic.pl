% Recursion over integers, with clauses that comparisons tell apart.

top :- fibonacci(21, 10946), longest_chain(1000, 0, 178).

fibonacci(N, N) :- N < 2.
fibonacci(N, F) :- N >= 2, A is N - 1, B is N - 2, fibonacci(A, FA), fibonacci(B, FB), F is FA + FB.

longest_chain(0, Best, Best) :- !.
longest_chain(N, Best0, Best) :-
    collatz(N, 0, Steps),
    Best1 is max(Best0, Steps),
    M is N - 1,
    longest_chain(M, Best1, Best).

collatz(1, Steps, Steps) :- !.
collatz(N, Steps0, Steps) :-
    ( N mod 2 =:= 0 -> M is N // 2 ; M is 3 * N + 1 ),
    Steps1 is Steps0 + 1,
    collatz(M, Steps1, Steps).
