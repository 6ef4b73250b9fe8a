% Proofs, for `tain query --explain`.
%
% Each predicate of the program is then defined by '$by_clauses'/2, which runs its stored clauses goal by goal. Wrappers
% and the library run as ever, so the answers are the same. The global '$proofs' is the open list to which the goal
% being run adds its proof, whoever calls it.
%
% A proof is node(Reason, Module:Goal, Proofs), or tabled(Key, Module:Goal) for an answer that a table gave.

:- dynamic('$derivation'/4).

'$explain'(Goal, Bindings) :-
    '$mark'(Barrier),
    prove_body(Goal, user, Barrier, Proofs, []),
    \+ \+ ( empty_assoc(Shown), proof_steps(Proofs, 0, goal, Shown, _, Steps, []), '$keep_proof'(Bindings, Steps) ).

'$by_clauses'(Module, Head) :-
    ignore('$global'('$proofs', Open)),
    '$mark'(Barrier),
    '$own_clause'(Module, Head, Body, Id),
    (   Body = '$library':'$tabled'(Home, Goal, Clauses)
    ->  prove_by_table(Home, Goal, Clauses, Proof)
    ;   '$clause_reason'(Module, Head, Id, Reason),
        Proof = node(Reason, Module:Head, Proofs),
        prove_body(Body, Module, Barrier, Proofs, [])
    ),
    add_proof(Open, Proof).

add_proof(Open, Proof) :-
    ( var(Open) -> Open = [Proof|Rest], b_setval('$proofs', Rest) ; Open = [_|Rest], add_proof(Rest, Proof) ).

prove_body(Goal, Module, Barrier) --> { marked_body(Goal, Body, _) }, prove(Body, Module, Barrier).

% Body has call/1 round each variable, and '$before_cut' for each conjunction whose second goal may cut.
marked_body(Goal, call(Goal), false) :- var(Goal), !.
marked_body(!, !, true) :- !.
marked_body(Module:Goal, Module:Body, Cuts) :- atom(Module), !, marked_body(Goal, Body, Cuts).
marked_body(Goal, Body, Cuts) :-
    Goal =.. [Name, A, B], memberchk(Name, [',', ;, ->, *->]),
    !,
    marked_body(A, First, FirstCuts), marked_body(B, Second, SecondCuts),
    ( Name-SecondCuts == ','-true -> Body = '$before_cut'(First, Second) ; Body =.. [Name, First, Second] ),
    ( FirstCuts == true, memberchk(Name, [',', ;]) -> Cuts = true ; Cuts = SecondCuts ).
marked_body(Goal, Goal, false).

% prove(+Body, +Module, +Barrier)//: the proofs of the goals of a body.
prove(true, _, _) --> !.
prove((A, B), Module, Barrier) --> !, prove(A, Module, Barrier), prove(B, Module, Barrier).
% A condition may not wait for an incomplete table, just as a goal before a cut may not.
prove('$before_cut'(A, B), Module, Barrier) --> !, ( prove(A, Module, Barrier) *-> prove(B, Module, Barrier) ; { fail } ).
prove((If -> Then ; Else), Module, Barrier) --> !,
    ( prove_condition(If, Module) -> prove(Then, Module, Barrier) ; prove(Else, Module, Barrier) ).
prove((If *-> Then ; Else), Module, Barrier) --> !,
    ( prove_condition(If, Module) *-> prove(Then, Module, Barrier) ; prove(Else, Module, Barrier) ).
prove((A ; B), Module, Barrier) --> !, ( prove(A, Module, Barrier) ; prove(B, Module, Barrier) ).
prove((If -> Then), Module, Barrier) --> !, ( prove_condition(If, Module) -> prove(Then, Module, Barrier) ).
prove((If *-> Then), Module, Barrier) --> !, prove_condition(If, Module), prove(Then, Module, Barrier).
prove(!, _, Barrier) --> !, { '$cut'(Barrier) }.
prove(Module:Goal, _, Barrier) --> { atom(Module) }, !, prove(Goal, Module, Barrier).
prove(fetch_tied(Bindings), '$library', _) --> !, { fetch_tied(Bindings) }.
prove('$clause'(Head, true), Module, _) --> !, prove('$fact'(Module, Head), '$library', _).
prove('$fact'(Module, Head), '$library', _) --> !,
    { '$own_clause'(Module, Head, Body, Id), '$is_fact'(Module, Head, Id),
      '$clause_reason'(Module, Head, Id, Reason), call(Module:Body) },
    [node(Reason, Module:Head, [])].
prove(Goal, Module, _) -->
    { '$goal_reason'(Module, Goal, Reason), call_for_proofs(Module:Goal, Proofs) },
    ( { Reason == none } -> each_proof(Proofs) ; [node(Reason, Module:Goal, Proofs)] ).

prove_condition(Goal, Module) --> { '$mark'(Barrier) }, prove(Goal, Module, Barrier).

call_for_proofs(Goal, Proofs) :- b_setval('$proofs', Proofs), call(Goal).

each_proof(Proofs) --> ( { nonvar(Proofs), Proofs = [Proof|Rest] } -> [Proof], each_proof(Rest) ; [] ).

% Each answer of a table keeps its first derivation, which can only rest on older answers.
prove_by_table(Module, Goal, Clauses, tabled(Key, Module:Goal)) :-
    '$tabled'(Module, Goal, '$library':'$derive'(Module:Goal, Clauses)),
    answer_key(Module:Goal, Key).

'$derive'(Goal, Clauses) :-
    call_for_proofs(Clauses, Proofs),
    answer_key(Goal, Hash-Variant),
    (   '$derivation'(Hash, Variant, _, _)
    ->  true
    ;   copy_term_nat('$derivation'(Hash, Variant, Goal, Proofs), Fact), assertz(Fact)
    ).

answer_key(Goal, Hash-Variant) :- copy_term_nat(Goal, Variant), numbervars(Variant, 0, _), term_hash(Variant, Hash).

% proof_steps(?Proofs, +Depth, +Place, +Shown, -NewShown)//: each step(Depth, Reason, Module:Goal), from the top down.
% Place is `named` just below solve/1, where a solve rule shifts no level. Shown has the keys of the tabled answers so far.
proof_steps(Proofs, Depth, Place, Shown, NewShown) -->
    (   { nonvar(Proofs), Proofs = [Proof|Rest] }
    ->  proof_step(Proof, Depth, Place, Shown, Next), proof_steps(Rest, Depth, Place, Next, NewShown)
    ;   { NewShown = Shown }
    ).

proof_step(tabled(Hash-Variant, Goal), Depth, Place, Shown, NewShown) -->
    (   { get_assoc(Hash-Variant, Shown, _) }
    ->  [step(Depth, repeated, Goal)], { NewShown = Shown }
    ;   { '$derivation'(Hash, Variant, Answer, Proofs), copy_term_nat(Goal, Plain), subsumes_term(Answer, Plain) }
    ->  { Answer = Goal, put_assoc(Hash-Variant, Shown, shown, Next) }, proof_steps(Proofs, Depth, Place, Next, NewShown)
    ;   [step(Depth, table, Goal)], { NewShown = Shown }
    ).
proof_step(node(Reason, Goal, Proofs), Depth, Place, Shown, NewShown) -->
    { Below is Depth + 1 },
    (   { Reason = solve_rule(_, true), Place == goal }
    ->  [step(Depth, up, Goal)], proof_step(node(Reason, Goal, Proofs), Below, named, Shown, NewShown)
    ;   { Reason == solve, Proofs = [Only|_], is_by_solve_rule(Only) }
    ->  proof_steps(Proofs, Depth, named, Shown, NewShown)
    ;   { Reason == none }
    ->  proof_steps(Proofs, Depth, Place, Shown, NewShown)
    ;   [step(Depth, Reason, Goal)], proof_steps(Proofs, Below, goal, Shown, NewShown)
    ).

is_by_solve_rule(Proof) :-
    nonvar(Proof),
    (   Proof = tabled(Hash-Variant, _)
    ->  once('$derivation'(Hash, Variant, _, [First|_])), is_by_solve_rule(First)
    ;   Proof = node(solve_rule(_, true), _, _)
    ).
