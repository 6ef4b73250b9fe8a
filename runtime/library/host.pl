% Predicates that the host program wrote in Rust. The functions are kept in src/builtins/host.rs.

'$define_host'(Head) :- assertz(user:(Head :- system:'$host'(Head))).
