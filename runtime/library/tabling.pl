% Tabling: the declaration, and the control of an evaluation. The tables themselves are in src/tabling/.

:- public([(table)/1, abolish_all_tables/0]).
:- meta_predicate(table(:)).

%! table(:Predicates): remembers the answers of each Name/Arity or Name//Arity, so that left recursion ends and no answer repeats.
table(Module:Predicates) :-
    '$table_heads'(Predicates, Module, Heads, []),
    forall(member(Head, Heads), '$table_predicate'(Head)).

'$table_heads'(Predicates, _, _, _) :- var(Predicates), !, throw(error(instantiation_error, context((table)/1, _))).
'$table_heads'([], _, Heads, Heads) :- !.
'$table_heads'([First|Rest], Module, Heads, Tail) :- !, '$table_heads'((First, Rest), Module, Heads, Tail).
'$table_heads'((First, Rest), Module, Heads, Tail) :- !,
    '$table_heads'(First, Module, Heads, Middle),
    '$table_heads'(Rest, Module, Middle, Tail).
'$table_heads'(Module:Predicates, _, Heads, Tail) :- !,
    must_be(atom, Module),
    '$table_heads'(Predicates, Module, Heads, Tail).
'$table_heads'((Module:Name)/Arity, _, Heads, Tail) :- !, '$table_heads'(Module:(Name/Arity), _, Heads, Tail).
'$table_heads'(Name//Arity, Module, Heads, Tail) :- !,
    must_be(nonneg, Arity),
    Full is Arity + 2,
    '$table_heads'(Name/Full, Module, Heads, Tail).
'$table_heads'(Name/Arity, Module, [Module:Head|Tail], Tail) :- !,
    must_be(atom, Name),
    must_be(nonneg, Arity),
    functor(Head, Name, Arity).
'$table_heads'(Other, _, _, _) :- throw(error(type_error(predicate_indicator, Other), context((table)/1, _))).

:- dynamic('$tabled_predicate'/2).

'$table_predicate'(Module:Head) :- '$tabled_predicate'(Head, Module), !.
'$table_predicate'(Module:Head) :-
    '$wrap'(Module:Head, Clauses, system:'$tabled'(Module, Head, Clauses)),
    assertz('$tabled_predicate'(Head, Module)).

%! abolish_all_tables: drops every table. Inside a tabled goal it takes effect when the outermost one is complete.
abolish_all_tables :- '$table_abolish'.

% The first call of a variant. Template holds the variables of Clauses, and Variables those of the caller's goal.
% Only the outermost generator tidies up at once after an exception: see src/tabling/mod.rs.
'$table_generate'(outermost, Table, Clauses, Template, Variables) :-
    call_cleanup('$table_evaluate'(Table, Clauses, Template), '$table_settle'),
    '$table_leave'(Table, Variables).
'$table_generate'(inner, Table, Clauses, Template, Variables) :-
    '$table_evaluate'(Table, Clauses, Template),
    '$table_leave'(Table, Variables).

'$table_evaluate'(Table, Clauses, Template) :-
    '$table_begin',
    (   '$reset'(Clauses, Wait, Continuation),
        '$table_outcome'(Continuation, Wait, Table, Template)
    ;   '$table_next_consumer'(Consumer, Variables, Rest, Owner, OwnerTemplate),
        '$reset'('$table_resume'(Consumer, Variables, Rest), Wait, Continuation),
        '$table_outcome'(Continuation, Wait, Owner, OwnerTemplate)
    ;   true
    ).

'$table_resume'(Consumer, Variables, Continuation) :-
    '$table_next_answer'(Consumer, Variables),
    '$call_continuation'(Continuation).

% An answer with constraints is kept as a plain term and the goals that put them back.
'$table_constrained_answer'(Table, Template) :-
    copy_term(Template, Plain, Goals),
    '$table_add'(Table, Plain, Goals).

'$table_constrain'([]).
'$table_constrain'([Goal|Goals]) :- call(Goal), '$table_constrain'(Goals).
