% Directed graphs, as ordered lists of `Vertex-Neighbours` in which the neighbours are an ordered set.

:- module(ugraphs, [vertices_edges_to_ugraph/3, vertices/2, edges/2, add_vertices/3, del_vertices/3, add_edges/3,
                    del_edges/3, neighbours/3, neighbors/3, transpose_ugraph/2, ugraph_union/3, reachable/3,
                    transitive_closure/2, top_sort/2]).

vertices_edges_to_ugraph(Vertices, Edges, Graph) :-
    pairs_keys_values(Edges, Sources, Targets),
    append([Vertices, Sources, Targets], All),
    sort(All, Sorted), sort(Edges, SortedEdges),
    group_pairs_by_key(SortedEdges, Groups),
    with_neighbours(Sorted, Groups, Graph).

with_neighbours([], _, []).
with_neighbours([Vertex|Vertices], Groups, [Vertex-Neighbours|Graph]) :-
    ( Groups = [Source-Found|Rest], Source == Vertex -> Neighbours = Found ; Neighbours = [], Rest = Groups ),
    with_neighbours(Vertices, Rest, Graph).

vertices(Graph, Vertices) :- pairs_keys(Graph, Vertices).

edges(Graph, Edges) :- foldl(vertex_edges, Graph, Edges, []).

vertex_edges(Vertex-Neighbours) --> foldl(edge_from(Vertex), Neighbours).

edge_from(Source, Target) --> [Source-Target].

add_vertices(Graph, Vertices, New) :- vertices_edges_to_ugraph(Vertices, [], More), ugraph_union(Graph, More, New).

add_edges(Graph, Edges, New) :- vertices_edges_to_ugraph([], Edges, More), ugraph_union(Graph, More, New).

ugraph_union(A, B, Union) :-
    append(A, B, Both), keysort(Both, Sorted), group_pairs_by_key(Sorted, Groups), maplist(joined, Groups, Union).

joined(Vertex-Sets, Vertex-Neighbours) :- ord_union(Sets, Neighbours).

del_vertices(Graph, Vertices, New) :-
    vertices_edges_to_ugraph(Vertices, [], Isolated), ord_list_to_assoc(Isolated, Gone),
    convlist(without(Gone), Graph, New).

without(Gone, Vertex-Old, Vertex-New) :- \+ is_key(Gone, Vertex), exclude(is_key(Gone), Old, New).

is_key(Assoc, Key) :- get_assoc(Key, Assoc, _).

del_edges(Graph, Edges, New) :-
    vertices(Graph, Vertices), edges(Graph, Old), sort(Edges, Gone), ord_subtract(Old, Gone, Kept),
    vertices_edges_to_ugraph(Vertices, Kept, New).

neighbours(Vertex, [Source-Found|Graph], Neighbours) :-
    ( Source == Vertex -> Neighbours = Found ; neighbours(Vertex, Graph, Neighbours) ).

neighbors(Vertex, Graph, Neighbours) :- neighbours(Vertex, Graph, Neighbours).

transpose_ugraph(Graph, Transposed) :-
    vertices(Graph, Vertices), edges(Graph, Edges), transpose_pairs(Edges, Reversed),
    vertices_edges_to_ugraph(Vertices, Reversed, Transposed).

% The vertex itself is among those that it reaches.
reachable(Vertex, Graph, Reached) :- ord_list_to_assoc(Graph, Table), reached_from([Vertex], Table, t, Reached).

reached_from([], _, Seen, Reached) :- assoc_to_keys(Seen, Reached).
reached_from([Vertex|Pending], Table, Seen, Reached) :-
    (   is_key(Seen, Vertex)
    ->  reached_from(Pending, Table, Seen, Reached)
    ;   get_assoc(Vertex, Table, Neighbours), append(Neighbours, Pending, Next), put_assoc(Vertex, Seen, [], More),
        reached_from(Next, Table, More, Reached)
    ).

transitive_closure(Graph, Closure) :- ord_list_to_assoc(Graph, Table), maplist(closed(Table), Graph, Closure).

closed(Table, Vertex-Neighbours, Vertex-Reached) :- reached_from(Neighbours, Table, t, Reached).

% Fails if the graph has a cycle. The sorted list is its own queue: a vertex joins it when its last edge has gone.
top_sort(Graph, Sorted) :-
    transpose_ugraph(Graph, Transposed), maplist(in_degree, Transposed, Degrees),
    foldl(if_source, Degrees, Order, End),
    ord_list_to_assoc(Graph, Table), ord_list_to_assoc(Degrees, Counts),
    release(Order, End, Table, Counts),
    same_length(Graph, Order),
    Sorted = Order.

in_degree(Vertex-Sources, Vertex-Count) :- length(Sources, Count).

if_source(Vertex-Count) --> ( { Count =:= 0 } -> [Vertex] ; [] ).

release(Queue, End, Table, Counts) :-
    (   Queue == End
    ->  End = []
    ;   Queue = [Vertex|Rest], get_assoc(Vertex, Table, Neighbours),
        foldl(drop_edge, Neighbours, Counts-End, Fewer-Later),
        release(Rest, Later, Table, Fewer)
    ).

drop_edge(Vertex, Counts-End, Fewer-Later) :-
    get_assoc(Vertex, Counts, Old, Fewer, New), New is Old - 1, if_source(Vertex-New, End, Later).
