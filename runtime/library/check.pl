% Declarations for `tain check`. They do not change how a program runs.

:- public([(meta_mode)/1]).
:- meta_predicate(meta_mode(:)).
:- dynamic('$meta_mode'/4).

%! meta_mode(:Modes): declares with `Name/Arity-Positions` which arguments a predicate may call, for `tain check`.
meta_mode(Modes) :- declare_meta_modes(Modes, user).

declare_meta_modes(Modes, Module) :-
    must_be(nonvar, Modes),
    (   Modes = Inner:Rest
    ->  must_be(atom, Inner), declare_meta_modes(Rest, Inner)
    ;   ( Modes = (First, Rest) ; Modes = [First|Rest] )
    ->  declare_meta_modes(First, Module), declare_meta_modes(Rest, Module)
    ;   Modes == []
    ->  true
    ;   Modes = Name/Arity-Positions
    ->  declare_meta_mode(Module, Name, Arity, Positions)
    ;   Modes = Name//Count-Positions
    ->  must_be(nonneg, Count), Arity is Count + 2, declare_meta_mode(Module, Name, Arity, Positions)
    ;   domain_error(meta_mode, Modes)
    ).

declare_meta_mode(Module, Name, Arity, Positions) :-
    must_be(atom, Name), must_be(nonneg, Arity), must_be(list, Positions),
    forall(member(Position, Positions), must_be(between(1, Arity), Position)),
    retractall('$meta_mode'(Module, Name, Arity, _)),
    assertz('$meta_mode'(Module, Name, Arity, Positions)).
