% Counters and other stores with a name. Each kind keeps its values in global variables, under a prefix of its own.

:- public([nb_current/2, flag/3, gensym/2, reset_gensym/0, reset_gensym/1, bb_put/2, bb_get/2, bb_update/3,
           bb_delete/2, create_mutable/2, get_mutable/2, update_mutable/2]).

%! nb_current(?Name, ?Value): each global variable that has a value.
nb_current(Name, Value) :-
    (   var(Name)
    ->  '$globals'(Pairs), member(Name-Value, Pairs), \+ sub_atom(Name, 0, _, _, '$')
    ;   atom(Name), '$global'(Name, Value)
    ).

% The global variable for a key, of which only the name and arity count.
store_name(Prefix, Key, Name) :-
    must_be(nonvar, Key),
    (   compound(Key) -> functor(Key, Functor, Arity), atomic_list_concat([Prefix, Functor, /, Arity], Name)
    ;   atomic_list_concat([Prefix, Key], Name)
    ).

stored_count(Name, Value) :- ( '$global'(Name, Found) -> Value = Found ; Value = 0 ).

%! flag(+Key, ?Old, +New): gives a counter's value, at first 0, and sets it to an atom or the value of an expression.
flag(Key, Old, New) :-
    store_name('$flag ', Key, Name),
    stored_count(Name, Old),
    ( atom(New) -> Value = New ; Value is New ),
    nb_setval(Name, Value).

%! gensym(+Base, -Atom): the base followed by 1, then by 2, and so on.
gensym(Base, Atom) :-
    must_be(atomic, Base), store_name('$gensym ', Base, Name),
    stored_count(Name, Last), Next is Last + 1, nb_setval(Name, Next),
    atomic_list_concat([Base, Next], Atom).

%! reset_gensym: starts every base from 1 again.
reset_gensym :-
    '$globals'(Pairs),
    forall(( member(Name-_, Pairs), sub_atom(Name, 0, _, _, '$gensym ') ), nb_delete(Name)).

%! reset_gensym(+Base): starts one base from 1 again.
reset_gensym(Base) :- store_name('$gensym ', Base, Name), nb_delete(Name).

%! bb_put(+Key, ?Term): stores a copy of a term on the blackboard.
bb_put(Key, Term) :- blackboard_name(Key, Name), nb_setval(Name, Term).

%! bb_get(+Key, ?Term): a copy of what is stored; fails if nothing is.
bb_get(Key, Term) :- blackboard_name(Key, Name), '$global'(Name, Stored), copy_term(Stored, Term).

%! bb_update(+Key, ?Old, ?New): `bb_get/2`, then `bb_put/2`.
bb_update(Key, Old, New) :- bb_get(Key, Old), bb_put(Key, New).

%! bb_delete(+Key, ?Term): `bb_get/2`, then removes the term.
bb_delete(Key, Term) :- bb_get(Key, Term), blackboard_name(Key, Name), nb_delete(Name).

blackboard_name(Key, Name) :- must_be(atomic, Key), store_name('$bb ', Key, Name).

%! create_mutable(?Value, -Mutable): a term whose value can be replaced until backtracking.
% The variable keeps copy_term/2 from sharing it. The box keeps an unbound value out of the cell that is replaced.
create_mutable(Value, '$mutable'(value(Value), _)).

%! get_mutable(?Value, +Mutable): its value.
get_mutable(Value, Mutable) :- expect_mutable(Mutable), arg(1, Mutable, value(Value)).

%! update_mutable(?Value, +Mutable): replaces its value.
update_mutable(Value, Mutable) :- expect_mutable(Mutable), setarg(1, Mutable, value(Value)).

expect_mutable(Term) :- must_be(nonvar, Term), ( Term = '$mutable'(_, _) -> true ; type_error(mutable, Term) ).
