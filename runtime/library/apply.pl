% Calling a closure on the elements of lists.

:- public([maplist/2, maplist/3, maplist/4, maplist/5, maplist/6, maplist/7, foldl/4, foldl/5, foldl/6, scanl/4,
           include/3, exclude/3, partition/4, partition/5, convlist/3, predsort/3, max_member/3, min_member/3,
           apply/2]).
:- meta_predicate((maplist(1, ?), maplist(2, ?, ?), maplist(3, ?, ?, ?), maplist(4, ?, ?, ?, ?),
                   maplist(5, ?, ?, ?, ?, ?), maplist(6, ?, ?, ?, ?, ?, ?), foldl(3, ?, ?, ?), foldl(4, ?, ?, ?, ?),
                   foldl(5, ?, ?, ?, ?, ?), scanl(3, ?, ?, ?), include(1, ?, ?), exclude(1, ?, ?),
                   partition(1, ?, ?, ?), partition(2, ?, ?, ?, ?), convlist(2, ?, ?), predsort(3, ?, ?),
                   max_member(2, ?, ?), min_member(2, ?, ?), apply(:, ?))).

%! apply(:Goal, +Arguments): calls the goal with more arguments.
apply(Goal, Arguments) :- Call =.. [call, Goal|Arguments], call(Call).

%! maplist(:Goal, ?As): the goal holds for each element.
maplist(Goal, As) :- map_each(As, Goal).

map_each([], _).
map_each([A|As], Goal) :- call(Goal, A), map_each(As, Goal).

%! maplist(:Goal, ?As, ?Bs): the same for two lists in step.
maplist(Goal, As, Bs) :- map_each(As, Bs, Goal).

map_each([], [], _).
map_each([A|As], [B|Bs], Goal) :- call(Goal, A, B), map_each(As, Bs, Goal).

%! maplist(:Goal, ?As, ?Bs, ?Cs): the same for three lists in step.
maplist(Goal, As, Bs, Cs) :- map_each(As, Bs, Cs, Goal).

map_each([], [], [], _).
map_each([A|As], [B|Bs], [C|Cs], Goal) :-
    call(Goal, A, B, C),
    map_each(As, Bs, Cs, Goal).

%! maplist(:Goal, ?As, ?Bs, ?Cs, ?Ds): the same for four lists in step.
maplist(Goal, As, Bs, Cs, Ds) :- map_each(As, Bs, Cs, Ds, Goal).

map_each([], [], [], [], _).
map_each([A|As], [B|Bs], [C|Cs], [D|Ds], Goal) :-
    call(Goal, A, B, C, D),
    map_each(As, Bs, Cs, Ds, Goal).

%! maplist(:Goal, ?As, ?Bs, ?Cs, ?Ds, ?Es): the same for five lists in step.
maplist(Goal, As, Bs, Cs, Ds, Es) :- map_each(As, Bs, Cs, Ds, Es, Goal).

map_each([], [], [], [], [], _).
map_each([A|As], [B|Bs], [C|Cs], [D|Ds], [E|Es], Goal) :-
    call(Goal, A, B, C, D, E),
    map_each(As, Bs, Cs, Ds, Es, Goal).

%! maplist(:Goal, ?As, ?Bs, ?Cs, ?Ds, ?Es, ?Fs): the same for six lists in step.
maplist(Goal, As, Bs, Cs, Ds, Es, Fs) :- map_each(As, Bs, Cs, Ds, Es, Fs, Goal).

map_each([], [], [], [], [], [], _).
map_each([A|As], [B|Bs], [C|Cs], [D|Ds], [E|Es], [F|Fs], Goal) :-
    call(Goal, A, B, C, D, E, F),
    map_each(As, Bs, Cs, Ds, Es, Fs, Goal).

%! foldl(:Goal, ?As, ?Start, ?End): passes a value through `call(Goal, Element, Before, After)` from left to right.
foldl(Goal, As, Start, End) :- fold_each(As, Goal, Start, End).

fold_each([], _, End, End).
fold_each([A|As], Goal, Before, End) :-
    call(Goal, A, Before, After),
    fold_each(As, Goal, After, End).

%! foldl(:Goal, ?As, ?Bs, ?Start, ?End): the same for two lists in step.
foldl(Goal, As, Bs, Start, End) :- fold_each(As, Bs, Goal, Start, End).

fold_each([], [], _, End, End).
fold_each([A|As], [B|Bs], Goal, Before, End) :-
    call(Goal, A, B, Before, After),
    fold_each(As, Bs, Goal, After, End).

%! foldl(:Goal, ?As, ?Bs, ?Cs, ?Start, ?End): the same for three lists in step.
foldl(Goal, As, Bs, Cs, Start, End) :- fold_each(As, Bs, Cs, Goal, Start, End).

fold_each([], [], [], _, End, End).
fold_each([A|As], [B|Bs], [C|Cs], Goal, Before, End) :-
    call(Goal, A, B, C, Before, After),
    fold_each(As, Bs, Cs, Goal, After, End).

%! scanl(:Goal, ?List, ?Start, ?Values): all the values that `foldl/4` passes along, the start included.
scanl(Goal, List, Start, [Start|Values]) :- scan_each(List, Goal, Start, Values).

scan_each([], _, _, []).
scan_each([Element|List], Goal, Before, [After|Values]) :-
    call(Goal, Element, Before, After),
    scan_each(List, Goal, After, Values).

%! include(:Goal, +List, ?Included): the elements for which the goal holds.
include(Goal, List, Included) :- include_each(List, Goal, Included).

include_each([], _, []).
include_each([Element|List], Goal, Included) :-
    ( call(Goal, Element) -> Included = [Element|More] ; Included = More ),
    include_each(List, Goal, More).

%! exclude(:Goal, +List, ?Excluded): the elements for which the goal fails.
exclude(Goal, List, Excluded) :- exclude_each(List, Goal, Excluded).

exclude_each([], _, []).
exclude_each([Element|List], Goal, Excluded) :-
    ( call(Goal, Element) -> Excluded = More ; Excluded = [Element|More] ),
    exclude_each(List, Goal, More).

%! partition(:Goal, +List, ?Included, ?Excluded): `include/3` and `exclude/3` at once.
partition(Goal, List, Included, Excluded) :- partition_each(List, Goal, Included, Excluded).

partition_each([], _, [], []).
partition_each([Element|List], Goal, Included, Excluded) :-
    (   call(Goal, Element)
    ->  Included = [Element|More], partition_each(List, Goal, More, Excluded)
    ;   Excluded = [Element|More], partition_each(List, Goal, Included, More)
    ).

%! partition(:Goal, +List, ?Less, ?Equal, ?Greater): splits by the `<`, `=` or `>` of `call(Goal, Element, Order)`.
partition(Goal, List, Less, Equal, Greater) :- partition_each(List, Goal, Less, Equal, Greater).

partition_each([], _, [], [], []).
partition_each([Element|List], Goal, Less, Equal, Greater) :-
    call(Goal, Element, Order),
    (   Order == (<) -> Less = [Element|More], partition_each(List, Goal, More, Equal, Greater)
    ;   Order == (=) -> Equal = [Element|More], partition_each(List, Goal, Less, More, Greater)
    ;   Order == (>) -> Greater = [Element|More], partition_each(List, Goal, Less, Equal, More)
    ;   must_be(oneof([<, =, >]), Order)
    ).

%! convlist(:Goal, +List, -Results): like `maplist/3`, leaving out the elements for which the goal fails.
convlist(Goal, List, Results) :- convert_each(List, Goal, Results).

convert_each([], _, []).
convert_each([Element|List], Goal, Results) :-
    ( call(Goal, Element, Result) -> Results = [Result|More] ; Results = More ),
    convert_each(List, Goal, More).

%! predsort(:Compare, +List, -Sorted): sorts by `call(Compare, Order, A, B)`, and drops an element that is `=` another.
predsort(Compare, List, Sorted) :-
    must_be(list, List),
    length(List, Length),
    ( Length =:= 0 -> Sorted = [] ; sort_front(Length, Compare, List, _, Result) -> Sorted = Result ).

sort_front(1, _, [Element|Rest], Rest, [Element]) :- !.
sort_front(Length, Compare, List, Rest, Sorted) :-
    Half is Length // 2,
    Other is Length - Half,
    sort_front(Half, Compare, List, Middle, Left),
    sort_front(Other, Compare, Middle, Rest, Right),
    merge_by(Left, Right, Compare, Sorted).

merge_by([], Right, _, Right).
merge_by([A|As], Right, Compare, Merged) :-
    (   Right = [B|Bs]
    ->  call(Compare, Order, A, B),
        merge_step(Order, A, As, B, Bs, Compare, Merged)
    ;   Merged = [A|As]
    ).

merge_step(<, A, As, B, Bs, Compare, [A|Merged]) :- merge_by(As, [B|Bs], Compare, Merged).
merge_step(=, A, As, _, Bs, Compare, Merged) :- merge_by([A|As], Bs, Compare, Merged).
merge_step(>, A, As, B, Bs, Compare, [B|Merged]) :- merge_by([A|As], Bs, Compare, Merged).

%! max_member(:AtMost, -Max, +List): the greatest element by the test `call(AtMost, A, B)`.
max_member(AtMost, Max, [First|List]) :- fold_each(List, greater_by(AtMost), First, Max).

greater_by(AtMost, Element, Before, After) :- ( call(AtMost, Element, Before) -> After = Before ; After = Element ).

%! min_member(:AtMost, -Min, +List): the least element by the test `call(AtMost, A, B)`.
min_member(AtMost, Min, [First|List]) :- fold_each(List, lesser_by(AtMost), First, Min).

lesser_by(AtMost, Element, Before, After) :- ( call(AtMost, Before, Element) -> After = Before ; After = Element ).
