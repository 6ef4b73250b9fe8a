% The evaluable functors, on expressions that are built at run time.

%? wrong_cases(Wrong)
%= Wrong = []

:- include('expect.inc').

case(values([7 // -2, 7 div -2, 7 mod -2, 7 rem -2, -7 >> 1, 5 xor 3, \ 5], [-3, -4, -1, 1, -4, 6, -6])).
case(values([4 / 2, 2 ** 3, 2 ^ 3, 2.0 ^ 3, 1 ^ -1, 0 ^ 0, 2 ** -1], [2.0, 8.0, 8, 8.0, 1, 1, 0.5])).
case(values([round(2.5), round(-2.5), truncate(-2.7), ceiling(2.1), floor(-2.1), integer(2.5)], [3, -2, -2, 3, -3, 3])).
case(values([max(1, 2.0), min(1, 2.0), sign(-2.0), abs(-3), gcd(12, -18), msb(1000), [7]], [2.0, 1, -1.0, 3, 6, 9, 7])).
case(( A = -7, B is -(3 ^ 50), 1 =:= A mod 8, 0 =:= A mod 1, 55 =:= B mod 64, 9 =:= -B mod 64 )).
case(values([2 ^ 64, -(2 ^ 64) // 3, (2 ^ 64) mod 7], [18446744073709551616, -6148914691236517205, 2])).
case(values([9223372036854775807 + 1, truncate(1.0e20)], [9223372036854775808, 100000000000000000000])).
case(values([10 ^ 400 / 10 ^ 399, (1 << 100) >> 99], [10.0, 2])).
case(( 9007199254740993 > 9007199254740992.0, 1 =:= 1.0, 10 ^ 400 > 1.0e308 )).
case(( raises(_ is 1 / 0, evaluation_error(zero_divisor)), raises(_ is 1 mod 0, evaluation_error(zero_divisor)) )).
case(( raises(_ is log(0), evaluation_error(undefined)), raises(_ is sqrt(-1), evaluation_error(undefined)) )).
case(( raises(_ is 1.0e308 * 10, evaluation_error(float_overflow)), raises(_ is 2 ^ -1, type_error(float, 2)) )).
case(( raises(_ is 1.0 mod 2, type_error(integer, 1.0)), raises(_ is a + 1, type_error(evaluable, a/0)) )).
case(( raises(_ is 10 ^ 10 ^ 10, resource_error(_)), raises(_ is 1 << (1 << 40), resource_error(_)) )).
case(( set_prolog_flag(prefer_integers, true), values([4 / 2, 7 / 2, 2 ** 3], [2, 3.5, 8]),
       set_prolog_flag(prefer_integers, false) )).

values(Expressions, Expected) :- det(Found, maplist(is, Found, Expressions), Expected).
