% Association lists: `t`, or `t(Key, Value, Height, Smaller, Greater)`. Looking up, adding and deleting are in Rust.

:- public([empty_assoc/1, is_assoc/1, list_to_assoc/2, ord_list_to_assoc/2, assoc_to_list/2, assoc_to_keys/2,
           assoc_to_values/2, gen_assoc/3, get_assoc/5, min_assoc/3, max_assoc/3, del_min_assoc/4, del_max_assoc/4,
           map_assoc/2, map_assoc/3]).
:- meta_predicate((map_assoc(1, ?), map_assoc(2, ?, ?))).

%! empty_assoc(?Assoc): the association list with no keys.
empty_assoc(t).

%! is_assoc(@Term): the term is an association list.
is_assoc(Term) :- acyclic_term(Term), assoc_height(Term, _), assoc_to_keys(Term, Keys), is_ordset(Keys).

assoc_height(Tree, Height) :-
    (   Tree == t
    ->  Height = 0
    ;   nonvar(Tree), Tree = t(_, _, Height, Smaller, Greater),
        assoc_height(Smaller, Left), assoc_height(Greater, Right),
        abs(Left - Right) < 2, Expected is max(Left, Right) + 1, Height == Expected
    ).

expect_assoc(Term) :- ( var(Term) -> instantiation_error(Term) ; assoc_node(Term) -> true ; type_error(assoc, Term) ).

assoc_node(t).
assoc_node(t(_, _, _, _, _)).

%! list_to_assoc(+Pairs, -Assoc): from `Key-Value` pairs, whose keys must all differ.
list_to_assoc(Pairs, Assoc) :-
    keysort(Pairs, Sorted),
    ( ordered_assoc(Sorted, Tree) -> Assoc = Tree ; domain_error(unique_key_pairs, Pairs) ).

%! ord_list_to_assoc(+Pairs, -Assoc): from pairs whose keys are in ascending order.
ord_list_to_assoc(Pairs, Assoc) :-
    must_be(list(pair), Pairs),
    ( ordered_assoc(Pairs, Tree) -> Assoc = Tree ; domain_error(key_ordered_pairs, Pairs) ).

ordered_assoc(Pairs, Tree) :-
    pairs_keys(Pairs, Keys), is_ordset(Keys),
    length(Pairs, Size), front_assoc(Size, Pairs, [], Tree).

front_assoc(0, Pairs, Pairs, t) :- !.
front_assoc(Size, Pairs, Rest, t(Key, Value, Height, Smaller, Greater)) :-
    Height is msb(Size) + 1,
    Left is Size // 2,
    Right is Size - Left - 1,
    front_assoc(Left, Pairs, [Key-Value|Middle], Smaller),
    front_assoc(Right, Middle, Rest, Greater).

%! assoc_to_list(+Assoc, -Pairs): the `Key-Value` pairs in ascending order.
assoc_to_list(Assoc, Pairs) :- expect_assoc(Assoc), assoc_pairs(Assoc, Pairs, []).

assoc_pairs(t, Pairs, Pairs).
assoc_pairs(t(Key, Value, _, Smaller, Greater), Pairs, Tail) :-
    assoc_pairs(Smaller, Pairs, [Key-Value|Middle]),
    assoc_pairs(Greater, Middle, Tail).

%! assoc_to_keys(+Assoc, -Keys): the keys in ascending order.
assoc_to_keys(Assoc, Keys) :- assoc_to_list(Assoc, Pairs), pairs_keys(Pairs, Keys).

%! assoc_to_values(+Assoc, -Values): the values, in the order of their keys.
assoc_to_values(Assoc, Values) :- assoc_to_list(Assoc, Pairs), pairs_values(Pairs, Values).

%! gen_assoc(?Key, +Assoc, ?Value): each key and its value, in ascending order.
gen_assoc(Key, Assoc, Value) :- expect_assoc(Assoc), each_association(Assoc, Key, Value).

each_association(t(Own, Held, _, Smaller, Greater), Key, Value) :-
    ( each_association(Smaller, Key, Value) ; Key = Own, Value = Held ; each_association(Greater, Key, Value) ).

%! get_assoc(+Key, +Assoc, ?Old, -New, ?Value): the value of a key, and the association list with another in its place.
get_assoc(Key, Assoc, Old, New, Value) :- get_assoc(Key, Assoc, Old), put_assoc(Key, Assoc, Value, New).

%! min_assoc(+Assoc, ?Key, ?Value): the least key.
min_assoc(Assoc, Key, Value) :- expect_assoc(Assoc), outermost_association(Assoc, 4, Key, Value).

%! max_assoc(+Assoc, ?Key, ?Value): the greatest key.
max_assoc(Assoc, Key, Value) :- expect_assoc(Assoc), outermost_association(Assoc, 5, Key, Value).

outermost_association(Node, Side, Key, Value) :-
    Node = t(Own, Held, _, _, _),
    arg(Side, Node, Child),
    ( Child = t -> Key = Own, Value = Held ; outermost_association(Child, Side, Key, Value) ).

%! del_min_assoc(+Assoc, ?Key, ?Value, -New): removes the least key.
del_min_assoc(Assoc, Key, Value, New) :- min_assoc(Assoc, Key, Value), del_assoc(Key, Assoc, _, New).

%! del_max_assoc(+Assoc, ?Key, ?Value, -New): removes the greatest key.
del_max_assoc(Assoc, Key, Value, New) :- max_assoc(Assoc, Key, Value), del_assoc(Key, Assoc, _, New).

%! map_assoc(:Goal, +Assoc): the goal holds for each value.
map_assoc(Goal, Assoc) :- assoc_to_values(Assoc, Values), maplist(Goal, Values).

%! map_assoc(:Goal, +Assoc, -New): the same keys, with the values that `call(Goal, Old, New)` gives.
map_assoc(Goal, Assoc, New) :- expect_assoc(Assoc), map_associations(Assoc, Goal, New).

map_associations(t, _, t).
map_associations(t(Key, Old, Height, Smaller, Greater), Goal, t(Key, New, Height, Left, Right)) :-
    map_associations(Smaller, Goal, Left),
    call(Goal, Old, New),
    map_associations(Greater, Goal, Right).
