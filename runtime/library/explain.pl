% Proofs, for `tain query --explain`.
%
% Each predicate of the program is then defined by '$by_clauses'/2, which runs its stored clauses goal by goal. Wrappers
% and the library run as ever, so the answers are the same. The global '$proofs' is the open list to which the goal
% being run adds its proof, whoever calls it.
%
% A proof is node(Reason, Module:Goal, Proofs), or tabled(Key, Module:Goal) for an answer that a table gave.

:- dynamic('$derivation'/4).

'$explain'(Goal, Bindings) :-
    b_setval('$resumed', at(0, _)),
    calls_wrapped(Goal, Body),
    cut_barrier(Barrier),
    prove(Body, user, Barrier, Proofs, []),
    \+ \+ ( empty_assoc(Shown), proof_steps(Proofs, 0, goal, Shown, _, Steps, []), '$keep_proof'(Bindings, Steps) ).

% A goal that is a variable now must not cut, whatever it is bound to later.
calls_wrapped(Goal, call(Goal)) :- var(Goal), !.
calls_wrapped(Module:Goal, Module:Body) :- !, calls_wrapped(Goal, Body).
calls_wrapped(Goal, Body) :-
    Goal =.. [Name, A, B], memberchk(Name, [',', ;, ->, *->]),
    !,
    calls_wrapped(A, First), calls_wrapped(B, Second), Body =.. [Name, First, Second].
calls_wrapped(Goal, Goal).

'$by_clauses'(Module, Head) :-
    (   '$global'('$proofs', Open) -> true ; b_setval('$resumed', at(0, _)) ),
    cut_barrier(Barrier),
    '$own_clause'(Module, Head, Body, Id),
    (   Body = system:'$tabled'(Home, Goal, Clauses)
    ->  prove_by_table(Home, Goal, Clauses, Proof)
    ;   '$clause_reason'(Module, Head, Id, Reason),
        Proof = node(Reason, Module:Head, Proofs),
        prove(Body, Module, Barrier, Proofs, [])
    ),
    add_proof(Open, Proof).

add_proof(Open, Proof) :-
    ( var(Open) -> Open = [Proof|Rest], b_setval('$proofs', Rest) ; Open = [_|Rest], add_proof(Rest, Proof) ).

% prove(+Body, +Module, +Barrier)//: the proofs of the goals of a body.
prove(true, _, _) --> !.
prove((A, B), Module, Barrier) --> !, prove(A, Module, Barrier), prove(B, Module, Barrier).
prove((If -> Then ; Else), Module, Barrier) --> !,
    ( prove_condition(If, Module) -> prove(Then, Module, Barrier) ; prove(Else, Module, Barrier) ).
prove((If *-> Then ; Else), Module, Barrier) --> !,
    ( prove_condition(If, Module) *-> prove(Then, Module, Barrier) ; prove(Else, Module, Barrier) ).
prove((A ; B), Module, Barrier) --> !, ( prove(A, Module, Barrier) ; prove(B, Module, Barrier) ).
prove((If -> Then), Module, Barrier) --> !, ( prove_condition(If, Module) -> prove(Then, Module, Barrier) ).
prove((If *-> Then), Module, Barrier) --> !, prove_condition(If, Module), prove(Then, Module, Barrier).
prove(!, _, Barrier) --> !, { cut_back_to(Barrier) }.
prove(Module:Goal, _, Barrier) --> { atom(Module) }, !, ( { var(Goal) } -> { call(Goal) } ; prove(Goal, Module, Barrier) ).
prove('$clause'(Head, true), Module, _) --> !, prove('$fact'(Module, Head), system, _).
prove('$fact'(Module, Head), system, _) --> !,
    { '$own_clause'(Module, Head, Body, Id), '$is_fact'(Module, Head, Id),
      '$clause_reason'(Module, Head, Id, Reason), call(Module:Body) },
    [node(Reason, Module:Head, [])].
prove(Goal, Module, _) -->
    { '$goal_reason'(Module, Goal, Reason), call_for_proofs(Module:Goal, Proofs) },
    ( { Reason == none } -> each_proof(Proofs) ; [node(Reason, Module:Goal, Proofs)] ).

prove_condition(Goal, Module) --> { cut_barrier(Barrier) }, prove(Goal, Module, Barrier).

call_for_proofs(Goal, Proofs) :- b_setval('$proofs', Proofs), call(Goal).

each_proof(Proofs) --> ( { nonvar(Proofs), Proofs = [Proof|Rest] } -> [Proof], each_proof(Rest) ; [] ).

% A clause that waited for a table goes on over other choicepoints than it began with, and may cut only the newer ones.
cut_barrier(barrier(Depth, Resumed)) :- b_getval('$resumed', Resumed), '$mark'(Depth).

cut_back_to(barrier(Depth, Then)) :-
    b_getval('$resumed', Now),
    ( Now == Then -> '$cut'(Depth) ; Now = at(Floor, _), '$cut'(Floor) ).

% Each answer of a table keeps its first derivation, which can only rest on older answers.
prove_by_table(Module, Goal, Clauses, tabled(Key, Module:Goal)) :-
    b_setval('$proofs', Unused),
    '$tabled'(Module, Goal, system:'$derive'(Module:Goal, Clauses)),
    b_getval('$proofs', Now),
    ( Now == Unused -> true ; '$mark'(Depth), b_setval('$resumed', at(Depth, _)) ),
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
