% The state that only the library knows, as terms in an image. Every later release must restore what this one saves.
%
% The asserted clauses of the library's dynamic predicates are saved without being named here.

'$saved_terms'(Terms) :- '$units_for_image', findall(Term, '$saved_state'(Term), Terms).

'$saved_state'(flag(Flag, Value)) :- known_flag(Flag, engine, [_|_]), '$engine_flag'(Flag, Value).
'$saved_state'(global_variable(Name, Value)) :-
    '$globals'(Pairs), member(Name-Value, Pairs), Name \== '$variable_names'.
'$saved_state'(stream_alias(Alias, Standard)) :-
    Standards = [user_input, user_output, user_error],
    member(Standard, Standards), stream_property(Stream, alias(Standard)), stream_property(Stream, alias(Alias)),
    \+ memberchk(Alias, Standards).
'$saved_state'(random_state(State)) :- '$global'('$random_is_seeded', true), getrand(State).
'$saved_state'(reflection(State)) :- '$reflect_save'(State).

'$load_image'(Name) :- reporting(( '$open_given_image'(Name, Terms), '$restore_all'(Terms) )).

'$restore_all'([]).
'$restore_all'([Term|Terms]) :-
    (   '$restore'(Term) -> '$restore_all'(Terms)
    ;   functor(Term, Name, Arity),
        format(atom(Message), 'the image is too new: it uses ~w/~w, which this release does not know', [Name, Arity]),
        throw(error(image_error(Message), _))
    ).

'$restore'(flag(Flag, Value)) :- set_prolog_flag(Flag, Value).
'$restore'(global_variable(Name, Value)) :- nb_setval(Name, Value).
'$restore'(stream_alias(Alias, Standard)) :- set_stream(Standard, alias(Alias)).
'$restore'(random_state(State)) :- setrand(State).
'$restore'(reflection(State)) :- '$reflect_restore'(State).
