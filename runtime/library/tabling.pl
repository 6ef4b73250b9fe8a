% Tabling: the declaration, and the control of an evaluation. The tables themselves are in src/tabling/.

:- public([(table)/1]).
:- meta_predicate(table(:)).

%! table(:Predicates): keeps the answers of each Name/Arity or Name//Arity: left recursion ends, and no answer repeats.
table(Module:Predicates) :-
    phrase(tabled_predicates(Predicates, Module), Tabled),
    forall(member(tabled(Home, Name, Arity), Tabled), '$table_predicate'(Home, Name, Arity)),
    abolish_all_tables.

tabled_predicates(Predicates, _) --> { var(Predicates) }, !, { instantiation_error(Predicates) }.
tabled_predicates([], _) --> !.
tabled_predicates([First|Rest], Module) --> !, tabled_predicates(( First, Rest ), Module).
tabled_predicates(( First, Rest ), Module) --> !, tabled_predicates(First, Module), tabled_predicates(Rest, Module).
tabled_predicates(Module:Predicates, _) --> !, { must_be(atom, Module) }, tabled_predicates(Predicates, Module).
tabled_predicates(Name//Arity, Module) --> !,
    { must_be(nonneg, Arity), Full is Arity + 2 },
    tabled_predicates(Name/Full, Module).
tabled_predicates(Name/Arity, Module) --> !,
    { must_be(atom, Name), must_be(nonneg, Arity) },
    [tabled(Module, Name, Arity)].
tabled_predicates(Other, _) --> { type_error(predicate_indicator, Other) }.

% The first call of a variant. Template holds the variables of Clauses, and Variables those of the caller's goal.
'$table_outermost'(Table, Clauses, Template, Variables) :-
    call_cleanup(fill_table(Table, Clauses, Template), '$table_settle'),
    '$table_leave'(Table, Variables).

'$table_inner'(Table, Clauses, Template, Variables) :-
    fill_table(Table, Clauses, Template),
    '$table_leave'(Table, Variables).

fill_table(Table, Clauses, Template) :-
    '$table_begin',
    '$forget_running',   % a table must not depend on the goals above its first call
    (   '$table_reset'(Clauses, Request, Continuation),
        '$table_outcome'(Continuation, Request, Table, Template)
    ;   '$table_next_consumer'(Consumer, Variables, Rest, Owner, OwnerTemplate),
        '$table_reset'('$table_resume'(Consumer, Variables, Rest), Request, Continuation),
        '$table_outcome'(Continuation, Request, Owner, OwnerTemplate)
    ;   true
    ).

% An answer with constraints is kept as a plain term and the goals that put them back.
'$table_constrained_answer'(Table, Template) :-
    plain_answer(Template, Plain, Goals),
    '$table_add'(Table, Plain, Goals).

plain_answer(Answer, Plain, Goals) :- copy_term(Answer, Plain, All), '$needed_constraints'(Plain, All, Goals).

'$table_constrain'([]).
'$table_constrain'([Goal|Goals]) :- '$reflect_query'(user:Goal, [], Prepared), call(Prepared), '$table_constrain'(Goals).

% Under complete search a query gives each answer once, also where no table sees to that.
'$answers_once'(Query, Goal) :-
    (   '$search_is_complete' -> distinct(Plain-Goals, ( Goal, plain_answer(Query, Plain, Goals) ))
    ;   call(Goal)
    ).
