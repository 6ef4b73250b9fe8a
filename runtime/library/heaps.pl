% Priority queues, as pairing heaps: `heap(Size, Tree)`, where a tree is `nil` or `node(Priority, Key, Children)`.
% Priorities compare in the standard order, and the least comes first.

:- public([empty_heap/1, singleton_heap/3, add_to_heap/4, get_from_heap/4, min_of_heap/3, heap_size/2, merge_heaps/3,
           list_to_heap/2, heap_to_list/2]).

%! empty_heap(?Heap): the priority queue with nothing in it.
empty_heap(heap(0, nil)).

%! singleton_heap(?Heap, ?Priority, ?Key): a queue of one key.
singleton_heap(heap(1, node(Priority, Key, [])), Priority, Key).

%! add_to_heap(+Heap, +Priority, ?Key, -New): adds a key.
add_to_heap(heap(Size, Tree), Priority, Key, heap(More, New)) :-
    More is Size + 1,
    meld_trees(Tree, node(Priority, Key, []), New).

%! get_from_heap(+Heap, ?Priority, ?Key, -New): removes the key with the least priority.
get_from_heap(heap(Size, node(Priority, Key, Children)), Priority, Key, heap(Less, New)) :-
    Less is Size - 1,
    meld_in_pairs(Children, New).

%! min_of_heap(+Heap, ?Priority, ?Key): the key with the least priority.
min_of_heap(heap(_, node(Priority, Key, _)), Priority, Key).

%! heap_size(+Heap, ?Size): the number of keys.
heap_size(heap(Size, _), Size).

%! merge_heaps(+A, +B, -Heap): the keys of both queues.
merge_heaps(heap(SizeA, A), heap(SizeB, B), heap(Size, Tree)) :- Size is SizeA + SizeB, meld_trees(A, B, Tree).

%! list_to_heap(+Pairs, -Heap): from a list of `Priority-Key`.
list_to_heap(Pairs, Heap) :- must_be(list(pair), Pairs), foldl(add_pair_to_heap, Pairs, heap(0, nil), Heap).

add_pair_to_heap(Priority-Key, Heap, New) :- add_to_heap(Heap, Priority, Key, New).

%! heap_to_list(+Heap, -Pairs): the `Priority-Key` pairs, least first.
heap_to_list(Heap, Pairs) :-
    ( get_from_heap(Heap, Priority, Key, Rest) -> Pairs = [Priority-Key|More], heap_to_list(Rest, More) ; Pairs = [] ).

meld_trees(nil, Tree, Tree).
meld_trees(node(Priority, Key, Children), Other, Tree) :-
    (   Other = node(OtherPriority, OtherKey, OtherChildren)
    ->  (   Priority @< OtherPriority
        ->  Tree = node(Priority, Key, [Other|Children])
        ;   Tree = node(OtherPriority, OtherKey, [node(Priority, Key, Children)|OtherChildren])
        )
    ;   Tree = node(Priority, Key, Children)
    ).

meld_in_pairs([], nil).
meld_in_pairs([First|Trees], Tree) :-
    (   Trees = [Second|Rest]
    ->  meld_trees(First, Second, Pair), meld_in_pairs(Rest, Others), meld_trees(Pair, Others, Tree)
    ;   Tree = First
    ).
