% Small relations on terms.

:- public([(\=@=)/2, cyclic_term/1, compound_name_arity/3, numbervars/1, subsumes_chk/2, variant/2, sub_term/2,
           sub_var/2, contains_term/2, contains_var/2, free_of_term/2, free_of_var/2, occurrences_of_term/3,
           occurrences_of_var/3, subsumes/2, nonground/2, varnumbers/2, mapargs/3, mapsubterms/3, simple/1, phrase/2,
           phrase/3]).
:- meta_predicate((mapargs(2, ?, ?), mapsubterms(2, ?, ?), phrase(//, ?), phrase(//, ?, ?))).

%! @A \=@= @B: the terms are not variants.
A \=@= B :- \+ A =@= B.

%! variant(@A, @B): the same as `=@=/2`.
variant(A, B) :- A =@= B.

%! subsumes_chk(@General, @Specific): the same as `subsumes_term/2`.
subsumes_chk(General, Specific) :- subsumes_term(General, Specific).

%! subsumes(?General, @Specific): `subsumes_term/2`, and then the two are unified.
subsumes(General, Specific) :- subsumes_term(General, Specific), General = Specific.

%! nonground(@Term, -Var): the first variable of a term.
nonground(Term, Variable) :- term_variables(Term, [Variable|_]).

%! cyclic_term(@Term): the term contains itself, or a term that does.
cyclic_term(Term) :- \+ acyclic_term(Term).

%! simple(@Term): the term is not compound.
simple(Term) :- \+ compound(Term).

%! compound_name_arity(?Compound, ?Name, ?Arity): like `functor/3`, for compound terms only.
compound_name_arity(Compound, Name, Arity) :-
    ( var(Compound) -> must_be(positive_integer, Arity) ; must_be(compound, Compound) ),
    functor(Compound, Name, Arity).

%! numbervars(?Term): `numbervars/3` from 0.
numbervars(Term) :- numbervars(Term, 0, _).

%! varnumbers(+Term, -Copy): undoes `numbervars/1`, with a new variable for each `'$VAR'(N)`.
varnumbers(Term, Copy) :- mapsubterms(numbered_variable(seen(t, _)), Term, Copy).

numbered_variable(Seen, '$VAR'(Number), Variable) :-
    integer(Number), arg(1, Seen, Known),
    ( get_assoc(Number, Known, Variable) -> true ; put_assoc(Number, Known, Variable, More), setarg(1, Seen, More) ).

%! sub_term(?Part, +Term): the term and each of its parts, from the top and from the left.
sub_term(Part, Term) :- must_be(acyclic, Term), each_sub_term(Term, Part).

each_sub_term(Term, Term).
each_sub_term(Term, Part) :-
    compound(Term), functor(Term, _, Arity), between(1, Arity, Index), arg(Index, Term, Argument),
    each_sub_term(Argument, Part).

%! sub_var(@Part, @Term): some part of the term is identical to the first argument.
sub_var(Part, Term) :- sub_term(Found, Term), Found == Part, !.

%! contains_var(@Part, @Term): the same as `sub_var/2`.
contains_var(Part, Term) :- sub_var(Part, Term).

%! free_of_var(@Part, @Term): no part of the term is identical to the first argument.
free_of_var(Part, Term) :- \+ sub_var(Part, Term).

%! occurrences_of_var(@Part, @Term, ?Count): how many parts of the term are identical to the first argument.
occurrences_of_var(Part, Term, Count) :- aggregate_all(count, ( sub_term(Found, Term), Found == Part ), Count).

%! contains_term(?Part, ?Term): unifies with the first part of the term that it can.
contains_term(Part, Term) :- sub_term(Part, Term), !.

%! free_of_term(@Part, @Term): no part of the term unifies with the first argument.
free_of_term(Part, Term) :- \+ sub_term(Part, Term).

%! occurrences_of_term(@Part, @Term, ?Count): how many parts of the term unify with the first argument.
occurrences_of_term(Part, Term, Count) :- aggregate_all(count, sub_term(Part, Term), Count).

%! mapsubterms(:Goal, +Term, -New): replaces each outermost part, no variable, for which `call(Goal, Old, New)` holds.
mapsubterms(Goal, Term, New) :- must_be(acyclic, Term), map_parts(Goal, Term, New).

map_parts(Goal, Term, New) :-
    (   var(Term) -> New = Term
    ;   call(Goal, Term, Found) -> New = Found
    ;   mapargs(map_parts(Goal), Term, New)
    ).

%! mapargs(:Goal, ?A, ?B): the terms have one functor, and the goal holds for their arguments in step.
mapargs(Goal, A, B) :-
    ( var(A) -> functor(B, Name, Arity), functor(A, Name, Arity) ; functor(A, Name, Arity), functor(B, Name, Arity) ),
    A =.. [_|As], B =.. [_|Bs],
    maplist(Goal, As, Bs).

%! phrase(:Body, ?List): the body of a grammar rule describes the whole list.
phrase(Body, List) :- phrase(Body, List, []).

%! phrase(:Body, ?List, ?Rest): the body describes the list as far as its rest.
phrase(Qualified, List, Rest) :-
    strip_module(Qualified, Module, Body),
    '$grammar_goal'(Body, Start, End, Goal),
    expect_list_start(List), expect_list_start(Rest),
    Start = List, End = Rest,
    call(Module:Goal).

% Looking at the whole list would make a parser that calls phrase/3 for each token quadratic.
expect_list_start(List) :- ( var(List) -> true ; List = [_|_] -> true ; List == [] -> true ; type_error(list, List) ).
