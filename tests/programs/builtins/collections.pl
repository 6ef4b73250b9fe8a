% Association lists, ordered sets and priority queues.

%? wrong_cases(Wrong)
%= Wrong = []

:- include('expect.inc').

case(( list_to_assoc([b-2, a-1, c-3], A), is_assoc(A), det(V, get_assoc(b, A, V), 2), \+ get_assoc(d, A, _) )).
case(( list_to_assoc([b-2, a-1], A), put_assoc(a, A, 0, B), assoc_to_list(B, [a-0, b-2]),
       assoc_to_list(A, [a-1, b-2]) )).
case(( list_to_assoc([b-2, a-1, c-3], A), min_assoc(A, a, 1), max_assoc(A, c, 3),
       gives(K, gen_assoc(K, A, _), [a, b, c]) )).
case(( list_to_assoc([b-2, a-1], A), del_min_assoc(A, a, 1, B), del_max_assoc(B, b, 2, C), empty_assoc(C) )).
case(( list_to_assoc([b-2, a-1], A), map_assoc(succ, A, B), assoc_to_values(B, [2, 3]) )).
case(raises(list_to_assoc([a-1, a-2], _), domain_error(unique_key_pairs, _))).
case(( raises(get_assoc(a, _, _), instantiation_error), raises(put_assoc(a, [], 1, _), type_error(assoc, [])) )).
case(( set_random(seed(2)), length(Steps, 400), foldl(assoc_step, Steps, t-[], _) )).
case(( det(U, ord_union([a, c], [b, c, d], U), [a, b, c, d]), det(V, ord_union([[b], [a, b]], V), [a, b]) )).
case(( det(I, ord_intersection([a, b, d], [b, c, d], I), [b, d]), det(S, ord_subtract([a, b, d], [b, c], S), [a, d]) )).
case(( det(S, ord_add_element([a, c], b, S), [a, b, c]), det(D, ord_del_element([a, b], b, D), [a]) )).
case(( det(S, ord_symdiff([a, b], [b, c], S), [a, c]), ord_memberchk(b, [a, b]), \+ ord_memberchk(b, [a, c]) )).
case(( ord_subset([b], [a, b]), \+ ord_subset([c], [a, b]), ord_disjoint([a], [b]), \+ ord_disjoint([a], [a]) )).
case(( list_to_heap([3-c, 1-a, 2-b, 0-z], H), heap_size(H, 4), get_from_heap(H, 0, z, I),
       heap_to_list(I, [1-a, 2-b, 3-c]) )).

% Adds or deletes a random key, and checks the balance and the keys against an ordered set.
assoc_step(_, Assoc-Keys, New-NewKeys) :-
    random_between(1, 60, Key),
    (   del_assoc(Key, Assoc, Value, New)
    ->  Value == v(Key), ord_selectchk(Key, Keys, NewKeys)
    ;   put_assoc(Key, Assoc, v(Key), New), ord_add_element(Keys, Key, NewKeys)
    ),
    is_assoc(New), assoc_to_keys(New, NewKeys).
