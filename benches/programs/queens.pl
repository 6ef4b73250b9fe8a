% Backtracking search: every way to place eight queens.

top :- findall(Queens, place([1, 2, 3, 4, 5, 6, 7, 8], [], Queens), All), length(All, 92).

place([], Queens, Queens).
place(Rows, Placed, Queens) :- take(Row, Rows, Rest), safe(Placed, Row, 1), place(Rest, [Row|Placed], Queens).

take(X, [X|Xs], Xs).
take(X, [Y|Ys], [Y|Zs]) :- take(X, Ys, Zs).

safe([], _, _).
safe([Queen|Queens], Row, Distance) :-
    Queen =\= Row + Distance,
    Queen =\= Row - Distance,
    Next is Distance + 1,
    safe(Queens, Row, Next).
