% Lists. Where one answer is all there can be, no choicepoint is left.

:- public([member/2, append/2, append/3, prefix/2, suffix/2, sublist/2, select/3, selectchk/3, select/4, nextto/3,
           delete/3, nth0/3, nth1/3, nth/3, nth0/4, nth1/4, last/2, same_length/2, proper_length/2, reverse/2,
           permutation/2, flatten/2, clumped/2, transpose/2, numlist/3, sum_list/2, sumlist/2, max_list/2, min_list/2,
           max_member/2, min_member/2, list_to_set/2, remove_dups/2, is_set/1, subset/2, subtract/3, union/3,
           intersection/3]).

%! member(?Element, ?List): each element in turn.
member(Element, [First|Rest]) :- member_from(Rest, Element, First).

member_from(_, Element, Element).
member_from([Next|Rest], Element, _) :- member_from(Rest, Element, Next).

% What memberchk/2 leaves to Prolog: open lists, and bindings that wake goals.
first_member(Element, List) :- member(Element, List), !.

% The lists that length/2 gives when both of its arguments are open.
length_from([], Length, Length).
length_from([_|Rest], Known, Length) :- More is Known + 1, length_from(Rest, More, Length).

%! append(?Front, ?Back, ?List): the third list is the first followed by the second.
append([], List, List).
append([Element|Front], Back, [Element|List]) :- append(Front, Back, List).

%! append(+Lists, ?List): joins a list of lists.
append(Lists, List) :- must_be(list, Lists), append_all(Lists, List).

append_all([], []).
append_all([Front|Lists], List) :- append(Front, Back, List), append_all(Lists, Back).

%! prefix(?Prefix, ?List): the list starts with the prefix.
prefix(Prefix, List) :- append(Prefix, _, List).

%! suffix(?Suffix, ?List): the list ends with the suffix.
suffix(List, List).
suffix(Suffix, [_|List]) :- suffix(Suffix, List).

%! sublist(?Part, ?List): the part is the list with any elements left out.
sublist(List, List).
sublist(Part, [First|Rest]) :- shorter_sublist(Rest, First, Part).

shorter_sublist(Part, _, Part).
shorter_sublist([Next|Rest], _, Part) :- shorter_sublist(Rest, Next, Part).
shorter_sublist([Next|Rest], First, [First|Part]) :- shorter_sublist(Rest, Next, Part).

%! select(?Element, ?List, ?Rest): each element in turn, and the list without it.
select(Element, [First|List], Rest) :- select_from(List, First, Element, Rest).

select_from(List, Element, Element, List).
select_from([Next|List], First, Element, [First|Rest]) :- select_from(List, Next, Element, Rest).

%! selectchk(?Element, +List, ?Rest): removes the first element that unifies.
selectchk(Element, List, Rest) :- select(Element, List, Found), !, Rest = Found.

%! select(?Old, ?Olds, ?New, ?News): the lists differ in one place, where they hold Old and New.
select(Old, [Old|Rest], New, [New|Rest]).
select(Old, [Same|Olds], New, [Same|News]) :- select(Old, Olds, New, News).

%! nextto(?First, ?Second, ?List): the two elements are neighbours.
nextto(First, Second, [First, Second|_]).
nextto(First, Second, [_|List]) :- nextto(First, Second, List).

%! delete(+List, @Pattern, -Rest): removes every element that unifies with the pattern, and binds nothing.
delete([], _, []).
delete([Element|List], Pattern, Rest) :-
    ( Element \= Pattern -> Rest = [Element|More] ; Rest = More ),
    delete(List, Pattern, More).

%! nth0(?Index, ?List, ?Element): the element at an index, counting from 0.
nth0(Index, List, Element) :- nth_from(0, Index, List, Element).

%! nth1(?Index, ?List, ?Element): the element at an index, counting from 1.
nth1(Index, List, Element) :- nth_from(1, Index, List, Element).

%! nth(?Index, ?List, ?Element): the same as `nth1/3`.
nth(Index, List, Element) :- nth_from(1, Index, List, Element).

nth_from(Base, Index, List, Element) :-
    (   integer(Index)
    ->  Skip is Index - Base, Skip >= 0,
        '$skip_elements'(Skip, List, Missing, Rest),
        ( Missing == 0 -> Rest = [Element|_] ; var(Rest), length(Gap, Missing), append(Gap, [Element|_], Rest) )
    ;   var(Index)
    ->  List = [First|Rest], each_nth(Rest, First, Base, Index, Element)
    ;   type_error(integer, Index)
    ).

each_nth(_, Element, Index, Index, Element).
each_nth([Next|Rest], _, At, Index, Element) :- After is At + 1, each_nth(Rest, Next, After, Index, Element).

%! nth0(?Index, ?List, ?Element, ?Rest): the element at an index from 0, and the list without it.
nth0(Index, List, Element, Rest) :- nth_from(0, Index, List, Element, Rest).

%! nth1(?Index, ?List, ?Element, ?Rest): the element at an index from 1, and the list without it.
nth1(Index, List, Element, Rest) :- nth_from(1, Index, List, Element, Rest).

nth_from(Base, Index, List, Element, Rest) :-
    (   var(Index)
    ->  each_nth_rest(List, Base, Index, Element, Rest)
    ;   must_be(integer, Index), Skip is Index - Base, Skip >= 0, take_nth(Skip, List, Element, Rest)
    ).

each_nth_rest([Element|Rest], Index, Index, Element, Rest).
each_nth_rest([First|List], At, Index, Element, [First|Rest]) :-
    After is At + 1,
    each_nth_rest(List, After, Index, Element, Rest).

take_nth(0, List, Element, Rest) :- !, List = [Element|Rest].
take_nth(Skip, [First|List], Element, [First|Rest]) :- Less is Skip - 1, take_nth(Less, List, Element, Rest).

%! last(?List, ?Last): the last element.
last(List, Last) :- must_be(list_or_partial_list, List), List = [First|Rest], last_from(Rest, First, Last).

last_from([], Last, Last).
last_from([Next|Rest], _, Last) :- last_from(Rest, Next, Last).

%! same_length(?A, ?B): the lists have the same number of elements.
same_length([], []).
same_length([_|As], [_|Bs]) :- same_length(As, Bs).

%! proper_length(@List, ?Length): the length of a list; fails for any other term.
proper_length(List, Length) :- '$skip_list'(List, Count, End), End == [], Length = Count.

%! reverse(?List, ?Reversed): the elements in the opposite order.
reverse(List, Reversed) :-
    (   is_list(List) -> reverse_onto(List, [], Reversed)
    ;   is_list(Reversed) -> reverse_onto(Reversed, [], List)
    ;   must_be(list_or_partial_list, List), reverse_onto(List, [], Reversed)
    ).

reverse_onto([], Reversed, Reversed).
reverse_onto([Element|List], Done, Reversed) :- reverse_onto(List, [Element|Done], Reversed).

%! permutation(?List, ?Permuted): the same elements in any order.
permutation(List, Permuted) :-
    ( is_list(Permuted) -> same_length(Permuted, List) ; same_length(List, Permuted) ),
    permute(Permuted, List).

permute([], []).
permute([Element|Permuted], List) :- select(Element, List, Rest), permute(Permuted, Rest).

%! flatten(+Nested, -List): the elements that are not lists, at any depth.
flatten(Nested, List) :- must_be(acyclic, Nested), flatten_onto(Nested, Flat, []), List = Flat.

flatten_onto(Term, List, Tail) :-
    (   var(Term) -> List = [Term|Tail]
    ;   Term = [First|Rest] -> flatten_onto(First, List, Middle), flatten_onto(Rest, Middle, Tail)
    ;   Term == [] -> List = Tail
    ;   List = [Term|Tail]
    ).

%! clumped(+List, -Counts): `Element-Count` for each run of identical elements.
clumped([], []).
clumped([Element|List], [Element-Count|Counts]) :- count_run(List, Element, 1, Count, Rest), clumped(Rest, Counts).

count_run([Next|List], Element, Seen, Count, Rest) :-
    Next == Element, !,
    More is Seen + 1,
    count_run(List, Element, More, Count, Rest).
count_run(Rest, _, Count, Count, Rest).

%! transpose(+Rows, ?Columns): the columns of a list of lists of one length.
transpose(Rows, Columns) :-
    must_be(list, Rows),
    ( Rows = [First|_] -> maplist(same_length(First), Rows), columns(First, Rows, Columns) ; Columns = [] ).

columns([], _, []).
columns([_|Width], Rows, [Column|Columns]) :- first_column(Rows, Column, Rest), columns(Width, Rest, Columns).

first_column([], [], []).
first_column([[First|Row]|Rows], [First|Column], [Row|Rest]) :- first_column(Rows, Column, Rest).

%! numlist(+Low, +High, -List): the integers from Low to High.
numlist(Low, High, List) :- must_be(integer, Low), must_be(integer, High), Low =< High, count_up(Low, High, List).

count_up(Low, High, [Low|List]) :- ( Low < High -> Next is Low + 1, count_up(Next, High, List) ; List = [] ).

%! sum_list(+Numbers, -Sum): the sum.
sum_list(Numbers, Sum) :- must_be(list, Numbers), sum_from(Numbers, 0, Sum).

%! sumlist(+Numbers, -Sum): the same as `sum_list/2`.
sumlist(Numbers, Sum) :- sum_list(Numbers, Sum).

sum_from([], Sum, Sum).
sum_from([Number|Numbers], Before, Sum) :- After is Before + Number, sum_from(Numbers, After, Sum).

%! max_list(+Numbers, -Max): the greatest number; fails for `[]`.
max_list(Numbers, Max) :- must_be(list, Numbers), Numbers = [First|Rest], max_from(Rest, First, Max).

max_from([], Max, Max).
max_from([Number|Numbers], Before, Max) :- After is max(Before, Number), max_from(Numbers, After, Max).

%! min_list(+Numbers, -Min): the least number; fails for `[]`.
min_list(Numbers, Min) :- must_be(list, Numbers), Numbers = [First|Rest], min_from(Rest, First, Min).

min_from([], Min, Min).
min_from([Number|Numbers], Before, Min) :- After is min(Before, Number), min_from(Numbers, After, Min).

%! max_member(-Max, +List): the last element in the standard order; fails for `[]`.
max_member(Max, List) :- must_be(list, List), List = [First|Rest], extreme_term(Rest, >, First, Max).

%! min_member(-Min, +List): the first element in the standard order; fails for `[]`.
min_member(Min, List) :- must_be(list, List), List = [First|Rest], extreme_term(Rest, <, First, Min).

extreme_term([], _, Best, Best).
extreme_term([Term|Terms], Wanted, Before, Best) :-
    compare(Order, Term, Before),
    ( Order == Wanted -> extreme_term(Terms, Wanted, Term, Best) ; extreme_term(Terms, Wanted, Before, Best) ).

%! list_to_set(+List, -Set): the first of each set of identical elements, in their order.
list_to_set(List, Set) :-
    must_be(list, List),
    numbered_pairs(List, 0, Numbered),
    sort(1, @<, Numbered, Firsts),
    sort(2, @<, Firsts, Ordered),
    pairs_keys(Ordered, Set).

numbered_pairs([], _, []).
numbered_pairs([Element|List], At, [Element-At|Pairs]) :- Next is At + 1, numbered_pairs(List, Next, Pairs).

%! remove_dups(+List, -Set): the same as `list_to_set/2`.
remove_dups(List, Set) :- list_to_set(List, Set).

%! is_set(@List): a list in which no two elements are identical.
is_set(List) :- is_list(List), sort(List, Sorted), same_length(List, Sorted).

%! subset(+Part, +List): every element of the part unifies with one of the list.
subset([], _).
subset([Element|Part], List) :- memberchk(Element, List), subset(Part, List).

%! subtract(+List, +Others, -Rest): the elements of the list that unify with none of the others.
subtract(List, Others, Rest) :- subtract_onto(List, Others, Rest, []).

%! union(+A, +B, -Union): the elements of A that are not in B, followed by B.
union(As, Bs, Union) :- subtract_onto(As, Bs, Union, Bs).

subtract_onto([], _, Tail, Tail).
subtract_onto([Element|List], Others, Rest, Tail) :-
    ( memberchk(Element, Others) -> Rest = More ; Rest = [Element|More] ),
    subtract_onto(List, Others, More, Tail).

%! intersection(+A, +B, -Common): the elements of A that are in B.
intersection([], _, []).
intersection([Element|As], Bs, Common) :-
    ( memberchk(Element, Bs) -> Common = [Element|More] ; Common = More ),
    intersection(As, Bs, More).
