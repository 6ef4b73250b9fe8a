% Changing and reading the clause database.

:- dynamic((stock/2, empty/0)).
stock(nails, 10).
stock(screws, 20).

fixed(1).
rule(X) :- X, fixed(_).

error_of(Goal, Error) :- catch(Goal, error(Error, _), true).

%? asserta(stock(pins, 1)), assertz(stock(bolts, 2)), findall(_K, stock(_K, _), Keys)
%= Keys = [pins,nails,screws,bolts]
%? stock(K, _), assertz(stock(more, 0)), retractall(stock(screws, _))
%= K = nails
%= K = screws
%? retract(stock(K, N)), N > 10, \+ stock(_, _)
%= K = screws, N = 20
%? assertz((twice(_G) :- _G, _G)), clause(twice(a), Body), retract((twice(_) :- _)), \+ twice(true)
%= Body = (call(a),call(a))
%? clause(rule(x), Body)
%= Body = (call(x),fixed(_A))
%? retractall(fresh(_)), \+ fresh(_), predicate_property(fresh(_), dynamic)
%= true
%? abolish(stock/2), error_of(stock(_, _), E)
%= E = existence_error(procedure,stock/2)
%? assertz(stock(tacks, 5), _R), clause(H, true, _R), erase(_R), \+ stock(tacks, _), error_of(erase(_R), existence_error(K, _))
%= H = stock(tacks,5), K = clause_reference
%? recordz(k, 1), recorda(k, 0), recorded(k, 1, _R), erase(_R), recorded(k, V)
%= V = 0

% A name that only the library uses is the program's to take.
%? \+ retract(last(_, _)), last([1], A), assertz(last(mine, mine)), last(_, B)
%= A = 1, B = mine
%? assertz(ignore(own)), ignore(X)
%= X = own

%? error_of(assertz(fixed(2)), E), error_of(retract(fixed(_)), _F), error_of(abolish(fixed/1), _G), E == _F, E == _G
%= E = permission_error(modify,static_procedure,fixed/1)
%? error_of(clause(append(_, _, _), _), E)
%= E = permission_error(access,private_procedure,append/3)
%? set_prolog_flag(iso, true), error_of(clause(fixed(_), _), E)
%= E = permission_error(access,private_procedure,fixed/1)
%? error_of(assertz((a :- b, 1)), A), error_of(assertz((_ :- b)), B), error_of(assertz(_:a), C)
%= A = type_error(callable,(b,1)), B = instantiation_error, C = instantiation_error
%? _X = f(_X), error_of(assertz(a(_X)), E)
%= E = representation_error(acyclic_term)
%? error_of(dynamic(a), A), error_of(dynamic(a/b), B), error_of(dynamic(atom/1), C)
%= A = type_error(predicate_indicator,a), B = type_error(integer,b), C = permission_error(modify,static_procedure,atom/1)

%? current_predicate(stock/A), current_predicate(empty/0), \+ current_predicate(append/3)
%= A = 2
%? current_predicate(N/1)
%= N = fixed
%= N = rule
%? predicate_property(stock(_, _), number_of_clauses(N)), predicate_property(fixed(_), line_count(L))
%= N = 2, L = 7
%? predicate_property(maplist(_, _), meta_predicate(M)), predicate_property(atom(_), built_in), \+ predicate_property(none, _)
%= M = maplist(1,?)

% Retracted clauses and their atoms are reclaimed.
%? forall(between(1, 50000, _I), (atomic_list_concat([key, _I], _K), assertz(stock(_K, _I)), retract(stock(_K, _))))
%@ --memory-limit 4M
%# big
%= true
