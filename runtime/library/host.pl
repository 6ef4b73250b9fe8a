% Predicates that the host program wrote in Rust. The functions are kept in src/builtins/host.rs.

'$define_host'(Name, Arity) :-
    (   current_predicate(user:Name/Arity)
    ->  permission_error(modify, static_procedure, Name/Arity)
    ;   functor(Head, Name, Arity),
        assertz(user:(Head :- '$library':'$host'(Head)))
    ).
