% listing/0,1 shows clauses as source, with the variable names that they were written with.

:- dynamic stock/2, nothing/1.

stock(bolt, m4).
stock(nut, [4, 5]).

size([], 0).
size([_|Rest], Size) :- size(Rest, Smaller), ( Smaller > 9 -> Size = many ; Size is Smaller + 1 ).

size(_).

lists(Goal, Lines) :- with_output_to(atom(Text), Goal), atomic_list_concat(Lines, '\n', Text).

%? lists(listing(stock), Lines)
%= Lines = [':- dynamic stock/2.','','stock(bolt, m4).','stock(nut, [4, 5]).','','']

%? assertz(shed:tool(saw)), lists(listing(shed:_), Lines)
%= Lines = [':- dynamic shed:tool/1.','','shed:tool(saw).','','']

%? lists(listing([size/1, nothing/_]), Lines)
%= Lines = ['size(_).','',':- dynamic nothing/1.','','']

%? lists(listing(size/2), [_, _|_Lines]), forall(( member(_Line, _Lines), _Line \== '' ), format('|~w~n', _Line))
%= |    size(Rest, Smaller),
%= |    (   Smaller>9
%= |    ->  Size=many
%= |    ;   Size is Smaller+1
%= |    ).
%= true

%? other:assertz(same(X, X, _)), lists(listing(other:same), Lines)
%= Lines = [':- dynamic other:same/3.','','other:same(A, A, _).','','']

%? listing(missing/3)
%= true
%! there are no clauses of missing/3 to list
%x 0

%? listing(size(_))
%! expected Name/Arity, but found size(_)
