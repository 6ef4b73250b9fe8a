% Raising ISO's errors, and checking the types of arguments.

:- public([must_be/2, is_of_type/2, instantiation_error/1, uninstantiation_error/1, type_error/2, domain_error/2,
           existence_error/2, permission_error/3, representation_error/1, resource_error/1, syntax_error/1,
           assertion/1]).
:- meta_predicate(assertion(0)).

%! instantiation_error(@Term): raises that error.
instantiation_error(_) :- throw(error(instantiation_error, _)).

%! uninstantiation_error(@Culprit): raises that error.
uninstantiation_error(Culprit) :- throw(error(uninstantiation_error(Culprit), _)).

%! type_error(+Type, @Culprit): raises that error.
type_error(Type, Culprit) :- throw(error(type_error(Type, Culprit), _)).

%! domain_error(+Domain, @Culprit): raises that error.
domain_error(Domain, Culprit) :- throw(error(domain_error(Domain, Culprit), _)).

%! existence_error(+Kind, @Culprit): raises that error.
existence_error(Kind, Culprit) :- throw(error(existence_error(Kind, Culprit), _)).

%! permission_error(+Action, +Kind, @Culprit): raises that error.
permission_error(Action, Kind, Culprit) :- throw(error(permission_error(Action, Kind, Culprit), _)).

%! representation_error(+Limit): raises that error.
representation_error(Limit) :- throw(error(representation_error(Limit), _)).

%! resource_error(+Resource): raises that error.
resource_error(Resource) :- throw(error(resource_error(Resource), _)).

%! syntax_error(+Reason): raises that error.
syntax_error(Reason) :- throw(error(syntax_error(Reason), _)).

%! assertion(:Goal): raises `assertion_failed(Goal)` unless the goal succeeds; binds nothing.
assertion(Goal) :- ( \+ Goal -> throw(error(assertion_failed(Goal), _)) ; true ).

%! must_be(+Type, @Term): raises the fitting error unless `is_of_type(Type, Term)`.
must_be(Type, Term) :- ( is_of_type(Type, Term) -> true ; wrong_type(Type, Term) ).

%! is_of_type(+Type, @Term): the term has one of the [types](library.md#types).
is_of_type(Type, _) :- var(Type), !, instantiation_error(Type).
is_of_type(any, _) :- !.
is_of_type(var, Term) :- !, var(Term).
is_of_type(nonvar, Term) :- !, nonvar(Term).
is_of_type(atom, Term) :- !, atom(Term).
is_of_type(atomic, Term) :- !, atomic(Term).
is_of_type(callable, Term) :- !, callable(Term).
is_of_type(compound, Term) :- !, compound(Term).
is_of_type(number, Term) :- !, number(Term).
is_of_type(integer, Term) :- !, integer(Term).
is_of_type(float, Term) :- !, float(Term).
is_of_type(ground, Term) :- !, ground(Term).
is_of_type(acyclic, Term) :- !, acyclic_term(Term).
is_of_type(nonneg, Term) :- !, integer(Term), Term >= 0.
is_of_type(positive_integer, Term) :- !, integer(Term), Term > 0.
is_of_type(negative_integer, Term) :- !, integer(Term), Term < 0.
is_of_type(boolean, Term) :- !, ( Term == true -> true ; Term == false ).
is_of_type(pair, Term) :- !, nonvar(Term), Term = _-_.
is_of_type(char, Term) :- !, atom(Term), atom_length(Term, 1).
is_of_type(code, Term) :- !, integer(Term), Term >= 0, Term =< 0x10ffff, ( Term < 0xd800 -> true ; Term > 0xdfff ).
is_of_type(chars, Term) :- !, is_of_type(list(char), Term).
is_of_type(codes, Term) :- !, is_of_type(list(code), Term).
is_of_type(text, Term) :- !, ( atom(Term) -> true ; is_of_type(chars, Term) -> true ; is_of_type(codes, Term) ).
is_of_type(list, Term) :- !, is_list(Term).
is_of_type(proper_list, Term) :- !, is_list(Term).
is_of_type(list(Type), Term) :- !, is_list(Term), maplist(is_of_type(Type), Term).
is_of_type(list_or_partial_list, Term) :- !, '$skip_list'(Term, _, End), ( var(End) -> true ; End == [] ).
is_of_type(oneof(Terms), Term) :- !, nonvar(Term), \+ \+ memberchk(Term, Terms).
is_of_type(between(Low, High), Term) :- !,
    ( integer(Low), integer(High) -> integer(Term) ; number(Term) ),
    Term >= Low, Term =< High.
is_of_type(Type, _) :- existence_error(type, Type).

wrong_type(var, Term) :- !, uninstantiation_error(Term).
wrong_type(Type, Term) :- ( var(Term) ; Type == ground ), !, instantiation_error(Term).
wrong_type(acyclic, _) :- !, representation_error(acyclic_term).
wrong_type(oneof(Terms), Term) :- !, domain_error(oneof(Terms), Term).
wrong_type(between(Low, High), Term) :- !,
    ( integer(Low), integer(High) -> must_be(integer, Term) ; must_be(number, Term) ),
    domain_error(between(Low, High), Term).
wrong_type(Type, Term) :-
    element_type(Type, Element), !,
    '$skip_list'(Term, _, End),
    (   var(End) -> instantiation_error(End)
    ;   End == [] -> maplist(must_be(Element), Term)
    ;   type_error(list, Term)
    ).
wrong_type(Type, Term) :- memberchk(Type, [nonneg, positive_integer, negative_integer]), must_be(integer, Term), fail.
wrong_type(Type, Term) :- type_error(Type, Term).

element_type(list, any).
element_type(proper_list, any).
element_type(list_or_partial_list, any).
element_type(list(Type), Type).
element_type(chars, char).
element_type(codes, code).

% A count, as ISO's built-ins check one.
expect_count(Term) :- must_be(integer, Term), ( Term >= 0 -> true ; domain_error(not_less_than_zero, Term) ).
