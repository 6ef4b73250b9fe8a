% The fewest moves that take a knight from one corner of a board to the opposite one, by breadth-first search.
% It is slow on purpose: docs/profiling.md finds out why.

%? distance(8, Moves)
%= Moves = 6

main :- distance(80, Moves), writeln(Moves).

distance(Size, Moves) :-
    no_squares(Seen),
    search([1-1], Size, Seen, 0, Moves).

search(Frontier, Size, _, Moves, Moves) :-
    memberchk(Size-Size, Frontier), !.
search([Square|Squares], Size, Seen0, Moves0, Moves) :-
    findall(To, reaches([Square|Squares], Size, To), Reached),
    unseen(Reached, Frontier, Seen0, Seen),
    Moves1 is Moves0 + 1,
    search(Frontier, Size, Seen, Moves1, Moves).

reaches(Squares, Size, X1-Y1) :-
    member(X-Y, Squares),
    leap(DX, DY),
    X1 is X + DX, X1 >= 1, X1 =< Size,
    Y1 is Y + DY, Y1 >= 1, Y1 =< Size.

leap(1, 2).  leap(2, 1).  leap(-1, 2).  leap(-2, 1).
leap(1, -2). leap(2, -1). leap(-1, -2). leap(-2, -1).

unseen([], [], Seen, Seen).
unseen([Square|Squares], New, Seen0, Seen) :-
    (   has_square(Seen0, Square)
    ->  unseen(Squares, New, Seen0, Seen)
    ;   New = [Square|Rest],
        add_square(Seen0, Square, Seen1),
        unseen(Squares, Rest, Seen1, Seen)
    ).

no_squares([]).
add_square(Seen, Square, [Square|Seen]).
has_square([Square|_], Square) :- !.
has_square([_|Seen], Square) :- has_square(Seen, Square).
