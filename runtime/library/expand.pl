% Term and goal expansion: a program's term_expansion/2 and goal_expansion/2, in its module and then in user.

:- public([expand_term/2, expand_goal/2, dcg_translate_rule/2]).
:- meta_predicate((expand_term(:, -), expand_goal(:, -))).

%! expand_term(+Term, -Expanded): what loading makes of a term: term expansion, grammar rules, then goal expansion.
expand_term(Qualified, Expanded) :-
    expansion_module(Qualified, Module, Term),
    expand_terms(Module, Term, Terms),
    ( Terms = [Only] -> Expanded = Only ; Expanded = Terms ).

%! expand_goal(+Goal, -Expanded): applies `goal_expansion/2` to a body until nothing changes.
expand_goal(Qualified, Expanded) :-
    expansion_module(Qualified, Module, Goal),
    expand_body(Goal, Module, [], Body),
    Expanded = Body.

%! dcg_translate_rule(+Rule, -Clause): the clause for a grammar rule.
dcg_translate_rule(Rule, Clause) :- '$grammar_clause'(Rule, Clause).

expansion_module(Caller:Term, Module, Term) :-
    must_be(acyclic, Term),
    ( prolog_load_context(module, Loading) -> Module = Loading ; Module = Caller ).

expand_terms(Module, Term, Terms) :-
    apply_term_hook(Module, Term, Own),
    (   ( Module == user ; \+ has_own_hook(Module, term_expansion(_, _)) )
    ->  Hooked = Own
    ;   maplist(apply_term_hook(user), Own, Lists), append(Lists, Hooked)
    ),
    maplist(expand_clause(Module), Hooked, Terms).

has_own_hook(Module, Head) :- current_predicate(_, Module:Head), \+ predicate_property(Module:Head, imported_from(user)).

apply_term_hook(Module, Term, Terms) :-
    (   nonvar(Term), current_predicate(Module:term_expansion/2), Module:term_expansion(Term, Result)
    ->  ( is_list(Result) -> Terms = Result ; Terms = [Result] )
    ;   Terms = [Term]
    ).

expand_clause(Module, Term, Clause) :-
    (   var(Term) -> Clause = Term
    ;   Term = (_ --> _) -> '$grammar_clause'(Term, Rule), expand_clause(Module, Rule, Clause)
    ;   \+ current_predicate(Module:goal_expansion/2) -> Clause = Term
    ;   Term = (Head :- Body) -> Clause = (Head :- Expanded), expand_body(Body, Module, [], Expanded)
    ;   Term = (:- Body) -> Clause = (:- Expanded), expand_body(Body, Module, [], Expanded)
    ;   Clause = Term
    ).

% Above holds the goals that this one is an expansion of. One that comes back is left alone.
expand_body(Goal, Module, Above, Expanded) :-
    (   \+ callable(Goal) -> Expanded = Goal
    ;   Goal = Inner:Plain
    ->  ( atom(Inner) -> Expanded = Inner:Rest, expand_body(Plain, Inner, Above, Rest) ; Expanded = Goal )
    ;   \+ ( member(Earlier, Above), Earlier =@= Goal ), apply_goal_hook(Module, Goal, Next)
    ->  ( length(Above, 1000) -> resource_error(goal_expansion_depth) ; true ),
        expand_body(Next, Module, [Goal|Above], Expanded)
    ;   goal_arguments(Goal, Module, Kinds)
    ->  Goal =.. [Name|Arguments],
        maplist(expand_argument(Module, Above), Kinds, Arguments, Results),
        Expanded =.. [Name|Results]
    ;   Expanded = Goal
    ).

apply_goal_hook(Module, Goal, Expanded) :-
    ( Owner = Module ; Module \== user, Owner = user ),
    current_predicate(Owner:goal_expansion/2),
    Owner:goal_expansion(Goal, Expanded).

goal_arguments(Goal, Module, Kinds) :-
    (   control_construct(Goal) -> Kinds = [0, 0]
    ;   predicate_property(Module:Goal, meta_predicate(Head)), Head =.. [_|Kinds]
    ).

control_construct((_, _)).
control_construct((_ ; _)).
control_construct((_ -> _)).
control_construct((_ *-> _)).

expand_argument(Module, Above, Kind, Argument, Expanded) :-
    (   Kind == (^), nonvar(Argument), Argument = Variables^Goal
    ->  Expanded = Variables^Rest, expand_argument(Module, Above, ^, Goal, Rest)
    ;   ( Kind == 0 ; Kind == (^) )
    ->  expand_body(Argument, Module, Above, Expanded)
    ;   Expanded = Argument
    ).
