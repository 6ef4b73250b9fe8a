% Goals that wait for variables, and what happens when an attributed variable is bound.
%
% The attribute `freeze` holds the goals that wait for a value, and `when` those that also wake when two variables are
% joined. Both are trees of `and(Earlier, Later)`, so that adding a goal and joining two variables take constant time.
% A goal that waits on several variables carries a variable Done, which is bound when it is first woken.

:- public([freeze/2, frozen/2, when/2, (block)/1, copy_term/3, put_attrs/2]).
:- meta_predicate((freeze(?, 0), when(?, 0), block(:))).

% The machine calls this for each attributed variable that has been bound, before the next goal.
'$wake'(att(Module, Attribute, More), Value) :-
    (   More == []
    ->  wake_attribute(Module, Attribute, Value)
    ;   wake_attribute(Module, Attribute, Value), '$wake'(More, Value)
    ).

wake_attribute(freeze, Goals, Value) :- !, ( var(Value) -> suspend_on(Value, freeze, Goals) ; resume(Goals) ).
wake_attribute(dif, Constraints, Value) :- !, '$wake_dif'(Constraints, Value).
wake_attribute(when, Goals, _) :- !, resume(Goals).
wake_attribute('$name', Links, Value) :- !, '$wake_names'(Links, Value).
wake_attribute('$demo', Hole, Value) :- !, '$wake_hole'(Hole, Value).
wake_attribute('$naming', Links, _) :- !, '$wake_naming'(Links).
wake_attribute('$kind', Kind, Value) :- !, '$kind'(Kind, Value).
wake_attribute('$lazy', Descriptor, Value) :- !, '$wake_lazy'(Descriptor, Value).
wake_attribute(Module, Attribute, Value) :- Module:attr_unify_hook(Attribute, Value).

suspend_on(Variable, Key, Goals) :-
    (   get_attr(Variable, Key, Earlier)
    ->  put_attr(Variable, Key, and(Earlier, Goals))
    ;   put_attr(Variable, Key, Goals)
    ).

suspend_on_all([], _, _).
suspend_on_all([Item|Items], Key, Goals) :-
    ( var(Item) -> suspend_on(Item, Key, Goals) ; Item = joined(Variables), suspend_on_all(Variables, when, Goals) ),
    suspend_on_all(Items, Key, Goals).

resume(Module:Goal) :- call(Module:Goal).
resume(and(Earlier, Later)) :- resume(Earlier), resume(Later).
resume(blocked(Done, Module:Goal)) :- ( var(Done) -> Done = true, call(Module:Goal) ; true ).
resume(when(Done, Open, Condition, Goal)) :- ( var(Done) -> Done = true, await(Open, Condition, Goal) ; true ).

%! put_attrs(-Var, +Attributes): replaces all the attributes of a variable by a chain such as `get_attrs/2` gives.
put_attrs(Variable, Attributes) :-
    must_be(var, Variable), del_attrs(Variable), put_chain(Attributes, Variable).

put_chain(Attributes, Variable) :-
    must_be(nonvar, Attributes),
    (   Attributes = att(Module, Value, More), \+ get_attr(Variable, Module, _)
    ->  put_attr(Variable, Module, Value), put_chain(More, Variable)
    ;   Attributes == [] -> true
    ;   type_error(attributes, Attributes)
    ).

%! freeze(?Var, :Goal): runs the goal once the variable is bound.
freeze(Variable, Goal) :- ( var(Variable) -> suspend_on(Variable, freeze, Goal) ; call(Goal) ).

%! when(+Condition, :Goal): runs the goal once a condition of `nonvar/1`, `ground/1`, `?=/2`, `,` and `;` holds.
when(Condition, Goal) :- expect_condition(Condition, 0), await(Condition, Condition, Goal).

expect_condition(Condition, _) :- var(Condition), !, instantiation_error(Condition).
expect_condition(nonvar(_), _) :- !.
expect_condition(ground(_), _) :- !.
expect_condition(?=(_, _), _) :- !.
expect_condition(Condition, Depth) :-
    ( Condition = (A, B) ; Condition = (A ; B) ), !,
    % The terms that a condition tests may be large or cyclic, so only a deep one is searched for a cycle.
    ( Depth =:= 1000 -> must_be(acyclic, Condition) ; true ),
    Deeper is Depth + 1,
    expect_condition(A, Deeper), expect_condition(B, Deeper).
expect_condition(Condition, _) :- domain_error(when_condition, Condition).

await(Before, Condition, Goal) :-
    open_part(Before, Open, Variables, []),
    ( Open == true -> call(Goal) ; suspend_on_all(Variables, freeze, when(_, Open, Condition, Goal)) ).

% open_part(Condition, Open, Variables, Tail): what is left of a condition, or `true`, and the variables of which one
% must be bound before it can hold; under joined/1, perhaps to a variable. What was found ground is not looked at again.
open_part(nonvar(Term), Open, Variables, Tail) :-
    ( var(Term) -> Open = nonvar(Term), Variables = [Term|Tail] ; Open = true, Variables = Tail ).
open_part(ground(Term), Open, Variables, Tail) :- open_part(all_ground([Term]), Open, Variables, Tail).
open_part(all_ground(Terms), Open, Variables, Tail) :-
    (   Terms = [Term|Rest]
    ->  (   var(Term)
        ->  Open = all_ground(Terms), Variables = [Term|Tail]
        ;   term_variables(Term, More, Rest), open_part(all_ground(More), Open, Variables, Tail)
        )
    ;   Open = true, Variables = Tail
    ).
open_part(?=(A, B), Open, Variables, Tail) :-
    (   unifiable(A, B, Unifier), Unifier \== []
    ->  Open = ?=(A, B), term_variables(Unifier, Sides), Variables = [joined(Sides)|Tail]
    ;   Open = true, Variables = Tail
    ).
open_part((A, B), Open, Variables, Tail) :-
    open_part(A, OpenA, First, Tail),
    ( OpenA == true -> open_part(B, Open, Variables, Tail) ; Open = (OpenA, B), Variables = First ).
open_part((A ; B), Open, Variables, Tail) :-
    (   open_part(A, OpenA, Variables, Middle), OpenA \== true, open_part(B, OpenB, Middle, Tail), OpenB \== true
    ->  Open = (OpenA ; OpenB)
    ;   Open = true, Variables = Tail
    ).

%! block(:Specs): for each `p(-, ?)`, calls of the predicate wait while all their `-` arguments are unbound.
block(Qualified) :-
    strip_module(Qualified, Module, Specs),
    must_be(acyclic, Specs), must_be(callable, Specs),
    (   ( Specs = (First, Rest) ; Specs = [First|Rest] ) -> block(Module:First), block(Module:Rest)
    ;   Specs == [] -> true
    ;   add_block(Module, Specs)
    ).

:- dynamic(block_spec/2).

add_block(Module, Spec) :-
    Spec =.. [Name|Modes],
    must_be(list(oneof([-, ?, +])), Modes),
    ( memberchk(-, Modes) -> true ; domain_error(block_specification, Spec) ),
    same_length(Modes, Arguments), Head =.. [Name|Arguments],
    ( '$is_wrapped'(Module:Head) -> true ; retractall(block_spec(Module, Head)) ),   % of a file since unloaded
    ( block_spec(Module, Spec) -> true ; assertz(block_spec(Module, Spec)) ),
    findall(All, ( same_length(Modes, All), Known =.. [Name|All], block_spec(Module, Known) ), Specs),
    block_body(Specs, Arguments, Module:Head, Inner, Body),
    '$wrap'(Module:Head, Inner, Body).

block_body([], _, _, Inner, Inner).
block_body([Modes|Specs], Arguments, Goal, Inner, ( Test -> '$library':'$block'(Variables, Goal) ; Otherwise )) :-
    blocking_arguments(Modes, Arguments, Variables),
    all_unbound_test(Variables, Test),
    block_body(Specs, Arguments, Goal, Inner, Otherwise).

blocking_arguments([], [], []).
blocking_arguments([Mode|Modes], [Argument|Arguments], Variables) :-
    ( Mode == (-) -> Variables = [Argument|More] ; Variables = More ),
    blocking_arguments(Modes, Arguments, More).

all_unbound_test([Variable], var(Variable)) :- !.
all_unbound_test([Variable|Variables], ( var(Variable), Test )) :- all_unbound_test(Variables, Test).

'$block'(Variables, Goal) :- suspend_on_all(Variables, freeze, blocked(_, Goal)).

% '$residual_goals'(+Term, -Goals): the constraints that can be reached from a term, each once, on its own variables.
'$residual_goals'(Term, Goals) :- term_attvars(Term, Variables), constraints_on(Variables, Goals).

% A constraint comes as Identity-Goal, since it may be on several variables and two goals may look alike.
constraints_on(Variables, Goals) :-
    foldl(variable_constraints, Variables, Pairs, []),
    list_to_set(Pairs, Distinct),
    convlist(pending_goal, Distinct, Goals).

pending_goal(Identity-Goal, Goal) :- \+ ( Identity == dif, Goal = dif(A, B), ?=(A, B) ).

variable_constraints(Variable, Pairs, Tail) :-
    ( get_attrs(Variable, Attributes) -> chain_constraints(Attributes, Variable, Pairs, Tail) ; Pairs = Tail ).

chain_constraints([], _) --> [].
chain_constraints(att(Module, Attribute, More), Variable) -->
    attribute_constraints(Module, Attribute, Variable),
    chain_constraints(More, Variable).

attribute_constraints(freeze, Goals, Variable) --> !, waiting_goals(Goals, Variable).
attribute_constraints(when, Goals, Variable) --> !, waiting_goals(Goals, Variable).
attribute_constraints(dif, Constraints, _) --> !, { reverse(Constraints, Oldest) }, foldl(dif_goal, Oldest).
attribute_constraints('$name', _, Variable) --> !, { '$name_equations'(Variable, Goals) }, foldl(shared_goal, Goals).
attribute_constraints('$demo', Hole, Variable) -->
    !, { '$hole_goals'(Hole, Variable, Goals) }, foldl(shared_goal, Goals).
attribute_constraints('$naming', Links, _) --> !, { '$naming_equations'(Links, Goals) }, foldl(shared_goal, Goals).
attribute_constraints('$kind', Kind, Variable) --> !, shared_goal('$library':'$kind'(Kind, Variable)).
attribute_constraints(Module, Attribute, Variable) -->
    {   current_predicate(Module:attribute_goals/3), call(Module:attribute_goals(Variable, Goals, []))
    ->  true
    ;   Goals = [put_attr(Variable, Module, Attribute)]
    },
    foldl(shared_goal, Goals).

shared_goal(Goal) --> [shared-Goal].

dif_goal(dif(_, A, B)) --> [dif-dif(A, B)].

waiting_goals(Module:Goal, Variable) --> { shown_goal(Module:Goal, Shown) }, [_-freeze(Variable, Shown)].
waiting_goals(and(Earlier, Later), Variable) --> waiting_goals(Earlier, Variable), waiting_goals(Later, Variable).
waiting_goals(blocked(Done, Goal), _) --> ( { var(Done) } -> { shown_goal(Goal, Shown) }, [Done-Shown] ; [] ).
waiting_goals(when(Done, _, Condition, Goal), _) -->
    ( { var(Done) } -> { shown_goal(Goal, Shown) }, [Done-when(Condition, Shown)] ; [] ).

shown_goal(Qualified, Shown) :-
    strip_module(Qualified, Module, Goal),
    ( Module == user -> Shown = Goal ; Shown = Module:Goal ).

%! copy_term(?Term, -Copy, -Goals): a copy without attributes, and the goals that would put its constraints back.
copy_term(Term, Copy, Goals) :-
    (   term_attvars(Term, [])
    ->  copy_term(Term, Copy), Goals = []
    ;   findall(Plain, ( '$residual_goals'(Term, Own), copy_term_nat(Term-Own, Plain) ), [Copy-Goals])
    ).

%! frozen(@Term, -Goal): the conjunction of the constraints on a term's variables, or `true`.
frozen(Term, Goal) :-
    term_variables(Term, Variables), constraints_on(Variables, Goals),
    ( Goals = [First|Rest] -> conjunction_from(Rest, First, Found) ; Found = true ),
    Goal = Found.

conjunction_from([], Goal, Goal).
conjunction_from([Next|Rest], Goal, ( Goal, More )) :- conjunction_from(Rest, Next, More).
