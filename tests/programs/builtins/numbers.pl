% Relations on integers, random numbers, and checks of types.

%? wrong_cases(Wrong)
%= Wrong = []

:- include('expect.inc').

case(( gives(X, between(1, 3, X), [1, 2, 3]), det(X, between(2, 2, X), 2), \+ between(2, 1, _), between(1, inf, 5) )).
case(( B is 1 << 64, C is B + 1, gives(X, between(B, C, X), [B, C]) )).
case(( raises(between(_, 1, _), instantiation_error), raises(between(1, 2, a), type_error(integer, a)) )).
case(( det(X-Y, ( succ(1, X), succ(Y, 1) ), 2-0), \+ succ(_, 0), \+ succ(1, 3), succ(1, 2) )).
case(( raises(succ(_, _), instantiation_error), raises(succ(-1, _), domain_error(not_less_than_zero, -1)) )).
case(( det([A, B, C], ( plus(A, 2, 3), plus(1, B, 3), plus(1, 2, C) ), [1, 2, 3]),
       raises(plus(_, _, 1), instantiation_error) )).
case(det(Q-R, divmod(-7, 2, Q, R), -4-1)).
case(( set_random(seed(7)), random(A), set_random(seed(7)), random(B), A == B, A > 0, A < 1 )).
case(( set_random(seed(7)), setof(X, N^( between(1, 100, N), random_between(1, 3, X) ), [1, 2, 3]) )).
case(( set_random(seed(7)), numlist(1, 20, L), random_permutation(L, P), P \== L, msort(P, L) )).
case(( randset(5, 5, [1, 2, 3, 4, 5]), randseq(3, 100, S), is_set(S), length(S, 3), \+ random_member(_, []) )).
case(( must_be(list(positive_integer), [1]), must_be(between(1, 2), 2), must_be(oneof([a]), a),
       is_of_type(chars, [a]) )).
case(( raises(must_be(integer, _), instantiation_error), raises(must_be(var, a), uninstantiation_error(a)) )).
case(( raises(must_be(nonneg, -1), type_error(nonneg, -1)), raises(must_be(nonneg, a), type_error(integer, a)) )).
case(( raises(must_be(list(atom), [a, 1]), type_error(atom, 1)), raises(must_be(list, [a|_]), instantiation_error) )).
case(( raises(must_be(oneof([a]), b), domain_error(_, b)), raises(must_be(colour, a), existence_error(type, colour)) )).
case(raises(assertion(fail), assertion_failed(_))).
