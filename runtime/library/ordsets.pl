% Sets as lists in the standard order, without repeats.

:- public([is_ordset/1, list_to_ord_set/2, ord_empty/1, ord_memberchk/2, ord_member/2, ord_add_element/3, ord_insert/3,
           ord_del_element/3, ord_selectchk/3, ord_union/2, ord_union/3, ord_union/4, ord_intersection/2,
           ord_intersection/3, ord_intersect/2, ord_intersect/3, ord_disjoint/2, ord_subtract/3, ord_symdiff/3,
           ord_subset/2, ord_seteq/2]).

%! is_ordset(@Term): a list in strictly ascending order.
is_ordset(Term) :- is_list(Term), ( Term = [First|Rest] -> ascends_from(Rest, First) ; true ).

ascends_from([], _).
ascends_from([Next|Rest], Last) :- Last @< Next, ascends_from(Rest, Next).

%! list_to_ord_set(+List, -Set): the same as `sort/2`.
list_to_ord_set(List, Set) :- sort(List, Set).

%! ord_empty(?Set): the empty set.
ord_empty([]).

%! ord_memberchk(@Element, +Set): the element is in the set.
ord_memberchk(Element, [First|Set]) :-
    compare(Order, Element, First),
    ( Order == (>) -> ord_memberchk(Element, Set) ; Order == (=) ).

%! ord_member(@Element, +Set): the same as `ord_memberchk/2`.
ord_member(Element, Set) :- ord_memberchk(Element, Set).

%! ord_add_element(+Set, @Element, -New): adds an element.
ord_add_element(Set, Element, New) :- ord_union([Element], Set, New).

%! ord_insert(+Set, @Element, -New): the same as `ord_add_element/3`.
ord_insert(Set, Element, New) :- ord_union([Element], Set, New).

%! ord_del_element(+Set, @Element, -New): removes an element, if it is there.
ord_del_element(Set, Element, New) :- ord_subtract(Set, [Element], New).

%! ord_selectchk(@Element, +Set, -Rest): removes an element that must be there.
ord_selectchk(Element, Set, Rest) :- ord_memberchk(Element, Set), ord_subtract(Set, [Element], Rest).

%! ord_union(+Sets, -Union): the elements of any of the sets.
ord_union(Sets, Union) :- append(Sets, All), sort(All, Union).

%! ord_union(+A, +B, -Union): the elements of either set.
ord_union([], Bs, Bs).
ord_union([A|As], Bs, Union) :- union_with(Bs, A, As, Union).

union_with([], A, As, [A|As]).
union_with([B|Bs], A, As, Union) :- compare(Order, A, B), union_step(Order, A, As, B, Bs, Union).

union_step(<, A, As, B, Bs, [A|Union]) :- union_with(As, B, Bs, Union).
union_step(=, A, As, _, Bs, [A|Union]) :- ord_union(As, Bs, Union).
union_step(>, A, As, B, Bs, [B|Union]) :- union_with(Bs, A, As, Union).

%! ord_union(+A, +B, -Union, -New): the union, and the elements of B that are not in A.
ord_union(As, Bs, Union, New) :- ord_union(As, Bs, Union), ord_subtract(Bs, As, New).

%! ord_intersection(+Sets, -Common): the elements that are in all the sets.
ord_intersection([], []).
ord_intersection([First|Sets], Common) :- foldl(ord_intersection, Sets, First, Common).

%! ord_intersection(+A, +B, -Common): the elements that are in both sets.
ord_intersection([], _, []).
ord_intersection([A|As], Bs, Common) :- common_with(Bs, A, As, Common).

common_with([], _, _, []).
common_with([B|Bs], A, As, Common) :- compare(Order, A, B), common_step(Order, A, As, B, Bs, Common).

common_step(<, _, As, B, Bs, Common) :- common_with(As, B, Bs, Common).
common_step(=, A, As, _, Bs, [A|Common]) :- ord_intersection(As, Bs, Common).
common_step(>, A, As, _, Bs, Common) :- common_with(Bs, A, As, Common).

%! ord_intersect(+A, +B): the sets have an element in common.
ord_intersect(As, Bs) :- \+ ord_intersection(As, Bs, []).

%! ord_intersect(+A, +B, -Common): the same as `ord_intersection/3`.
ord_intersect(As, Bs, Common) :- ord_intersection(As, Bs, Common).

%! ord_disjoint(+A, +B): the sets have no element in common.
ord_disjoint(As, Bs) :- ord_intersection(As, Bs, []).

%! ord_subtract(+A, +B, -Rest): the elements of A that are not in B.
ord_subtract([], _, []).
ord_subtract([A|As], Bs, Rest) :- subtract_from(Bs, A, As, Rest).

subtract_from([], A, As, [A|As]).
subtract_from([B|Bs], A, As, Rest) :- compare(Order, A, B), subtract_step(Order, A, As, B, Bs, Rest).

subtract_step(<, A, As, B, Bs, [A|Rest]) :- ord_subtract(As, [B|Bs], Rest).
subtract_step(=, _, As, _, Bs, Rest) :- ord_subtract(As, Bs, Rest).
subtract_step(>, A, As, _, Bs, Rest) :- subtract_from(Bs, A, As, Rest).

%! ord_symdiff(+A, +B, -Difference): the elements that are in just one of the sets.
ord_symdiff(As, Bs, Difference) :-
    ord_subtract(As, Bs, OnlyA), ord_subtract(Bs, As, OnlyB), ord_union(OnlyA, OnlyB, Difference).

%! ord_subset(+Part, +Set): every element of the part is in the set.
ord_subset(Part, Set) :- ord_subtract(Part, Set, []).

%! ord_seteq(+A, +B): the sets are the same.
ord_seteq(As, Bs) :- As == Bs.
