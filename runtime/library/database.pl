% The clause database, and what can be asked about predicates and modules.

:- public([abolish/2, current_predicate/2, predicate_property/2, current_module/1, module_property/2,
           recorda/2, recorda/3, recordz/2, recordz/3, recorded/2, recorded/3]).
:- meta_predicate((abolish(:, +), current_predicate(?, :), predicate_property(:, ?))).

%! asserta(:Clause): adds a clause before the others of its predicate, which becomes dynamic if it is new.
%! asserta(:Clause, -Reference): also gives a reference to the clause.
%! assertz(:Clause): adds a clause after the others of its predicate, which becomes dynamic if it is new.
%! assertz(:Clause, -Reference): also gives a reference to the clause.
%! assert(:Clause): the same as `assertz/1`.
%! assert(:Clause, -Reference): the same as `assertz/2`.
%! retract(:Clause): removes the first clause that unifies, and on backtracking the next.
%! retractall(:Head): removes every clause whose head unifies. An unknown predicate becomes dynamic.
%! abolish(:Indicator): removes a dynamic predicate altogether.
%! clause(:Head, ?Body): a clause of one of the program's predicates.
%! clause(:Head, ?Body, ?Reference): a clause and its reference.
%! erase(+Reference): removes the clause or the record.
%! dynamic(:Indicators): the clauses of these predicates may change, and there may be none.
%! discontiguous(:Indicators): the clauses of these predicates need not stand together.
%! multifile(:Indicators): several files may give these predicates clauses.
%! public(:Indicators): `clause/2` may read these static predicates even under the flag `iso`.
%! meta_predicate(:Heads): the arguments marked `0` to `9`, `:`, `^` or `//` arrive with the caller's module.
%! export(:Indicators): adds to what the module exports.
%! current_predicate(:Indicator): `Name/Arity` is one of the program's own predicates.
%! strip_module(:Term, -Module, -Plain): the module that a term is meant in, and the term without qualifiers.

%! abolish(:Name, +Arity): the same as `abolish(Name/Arity)`.
abolish(Name, Arity) :- abolish(Name/Arity).

'$numbered_clause'(Predicate, Head, Body, Id) :-
    '$stored_clause'(Predicate, Head, Body, Id),
    '$written_clause'(Predicate, Head, Body, Id).

'$retract'(Predicate, Head, Body) :-
    '$numbered_clause'(Predicate, Head, Body, Id),
    '$erase'(Predicate, Id).

'$retract_all'(Predicate, Head) :- ( '$retract'(Predicate, Head, _), fail ; true ).

% Runs in place of a goal whose predicate has no definition.
'$unknown'(Module, Goal) :-
    \+ '$unknown_fails'(Module),
    functor(Goal, Name, Arity),
    ( Module == user -> Indicator = Name/Arity ; Indicator = Module:(Name/Arity) ),
    current_prolog_flag(unknown, Action),
    unknown_action(Action, error(existence_error(procedure, Indicator), Indicator)).

unknown_action(error, Error) :- throw(Error).
unknown_action(warning, Error) :- print_message(warning, Error), fail.

% Like strip_module/3, but a variable may stand for the module.
open_qualifier(Qualified, Module, Plain) :-
    strip_module(Qualified, Outer, Rest),
    (   nonvar(Rest), Rest = Inner:Term, var(Inner)
    ->  Module = Inner, Plain = Term
    ;   Module = Outer, Plain = Rest
    ).

%! current_predicate(?Name, :Head): `Head` is a goal for one of the program's own predicates.
current_predicate(Name, Qualified) :-
    open_qualifier(Qualified, Module, Head),
    ( var(Head) -> true ; functor(Head, Name, Arity) ),
    current_predicate(Module:(Name/Arity)),
    functor(Head, Name, Arity).

%! predicate_property(:Head, ?Property): a [property](modules.md#properties) of the predicate that `Head` would call.
predicate_property(Qualified, Property) :-
    open_qualifier(Qualified, Module, Head),
    ( var(Module) -> current_module(Module) ; true ),
    (   var(Head)
    ->  '$visible_predicates'(Module, Indicators), member(Name/Arity, Indicators), functor(Head, Name, Arity)
    ;   true
    ),
    (   atom(Property) -> '$has_property'(Module:Head, Property)
    ;   '$predicate_properties'(Module:Head, Properties),
        ( var(Property) -> member(Property, Properties) ; memberchk(Property, Properties) )
    ).

%! current_module(?Module): a module that has been declared or given a predicate.
current_module(Module) :-
    '$modules'(Modules),
    ( memberchk(system, Modules) -> All = Modules ; All = [system|Modules] ),
    ( var(Module) -> member(Module, All) ; memberchk(Module, All) ).

%! module_property(?Module, ?Property): the property is `exports(Indicators)`.
module_property(Module, exports(Indicators)) :-
    current_module(Module),
    '$module_exports'(Module, Indicators).

:- dynamic(recorded_term/2).

%! recorda(+Key, +Term): keeps a copy of the term before the others under the key's name and arity.
recorda(Key, Term) :- recorda(Key, Term, _).

%! recorda(+Key, +Term, -Reference): also gives a reference for `erase/1`.
recorda(Key, Term, Reference) :- record_key(Key, Stored), asserta(recorded_term(Stored, Term), Reference).

%! recordz(+Key, +Term): keeps a copy of the term after the others under the key's name and arity.
recordz(Key, Term) :- recordz(Key, Term, _).

%! recordz(+Key, +Term, -Reference): also gives a reference for `erase/1`.
recordz(Key, Term, Reference) :- record_key(Key, Stored), assertz(recorded_term(Stored, Term), Reference).

%! recorded(?Key, ?Term): a term kept under the key.
recorded(Key, Term) :- recorded(Key, Term, _).

%! recorded(?Key, ?Term, ?Reference): a term kept under the key, and its reference.
recorded(Key, Term, Reference) :-
    ( var(Key) -> Stored = Key ; record_key(Key, Stored) ),
    clause(recorded_term(Stored, Term), true, Reference).

record_key(Key, Stored) :- functor(Key, Name, Arity), functor(Stored, Name, Arity).
