% The libraries that use_module/1 loads, and what programs for other systems call.

%? wrong_cases(Wrong)
%= Wrong = []

%? help((=@=)/2), help(no_such)
%= @A =@= @B: the terms are the same but for the names of their variables.
%= Tain has no predicate no_such.
%= true

:- use_module(library(dcg/basics)).
:- use_module(library(rbtrees)).
:- use_module(library(ugraphs)).
:- include('expect.inc').

case(use_module(library(Name))) :- member(Name, [assoc, heaps, option, ordsets, quintus, tables]).
case(det(I-F, phrase(( blanks, integer(I), ",", whites, number(F), eos ), " -12, 1.5e2"), -12-150.0)).
case(( phrase(( string_without(";", A), ";", remainder(B) ), "ab;c"), A == "ab", B == "c" )).
case(( phrase(xinteger(255), "fF"), phrase(float(3.0), "3"), phrase(number(2000.0), "2e3"),
       \+ phrase(integer(_), "-") )).
case(( phrase(( integer(12), atom(ab), digits("34") ), Codes), Codes == "12ab34" )).
case(( phrase(( nonblanks(A), blanks_to_nl, alpha_to_lower(B), eol ), "a+ \nQ"), A == "a+", B == 0'q )).
case(( graph(G), G == [a-[b, c], b-[c], c-[], d-[]], edges(G, [a-b, a-c, b-c]), neighbours(b, G, [c]) )).
case(( graph(G), top_sort(G, [a, d, b, c]), add_edges(G, [c-a], H), \+ top_sort(H, _), reachable(b, H, [a, b, c]) )).
case(( graph(G), del_edges(G, [a-c], H), H \== G, transitive_closure(H, G) )).
case(( graph(G), del_vertices(G, [b, d], H), add_vertices(H, [e], I), transpose_ugraph(I, [a-[], c-[a], e-[]]) )).
case(( list_to_rbtree([b-1, a-2], T), \+ rb_insert_new(T, a, 0, _), rb_update(T, a, 2, 3, U),
       rb_visit(U, [a-3, b-1]) )).
case(( rb_new(T), rb_insert(T, a, 1, U), rb_map(U, succ, V), rb_lookup(a, 2, V), rb_delete(V, a, W), rb_size(W, 0) )).
case(( open_string("ab;c", In), skip(In, ;), get_char(In, c), skip(In, 0'x), close(In), term_string(f(1), "f(1)") )).
case(( gives(X, if(member(X, [a, b]), otherwise, fail), [a, b]), on_exception(E, raise_exception(a), true), E == a )).
case(( call_det(true, true), once(call_det(member(_, [a, b]), Last)), Last == false )).
case(( write_to_atom('A+b', 'A'+b), format_to_codes("1", '~d', [1]), read_from_atom('f(1).', f(1)) )).
case(( \+ debugging(x(1)), debug(x(1), '~d', [wrong]), debug(x(_)), debugging(x(1)), nodebug(x(_)), \+ debugging(_) )).
case(( apply(plus(1), [2, 3]), atomic_list_concat(["a", b], ab), atom_number("12", 12) )).
case(det(T, varnumbers(f('$VAR'(0), '$VAR'(1), '$VAR'(0)), T), f(A, _, A))).
case(( mapsubterms([a, b]>>true, f(a, g(a, X)), T), T == f(b, g(b, X)), occurrences_of_var(b, T, 2) )).
case(( put_attrs(X, att(a, 1, att(b, 2, []))), get_attr(X, b, 2), raises(put_attrs(_, a), type_error(attributes, a)) )).

graph(Graph) :- vertices_edges_to_ugraph([d], [b-c, a-c, a-b], Graph).
