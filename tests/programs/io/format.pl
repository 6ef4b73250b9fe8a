% The directives of format/2, its columns and its errors.

%? wrong_cases(Wrong)
%= Wrong = []

:- include('files.inc').

formats('plain ~~ text~n', [], 'plain ~ text\n').
formats("~w", alone, alone).
formats('~w ~q ~k ~p', ['A', 'A', 1 + 2, 'A'], 'A \'A\' +(1,2) \'A\'').
formats('~a~s~i~c~3c', [a, "bc", skipped, 0'd, 0'e], abcdeee).
formats('~*c|', [0, 0'x], '|').
formats('~W', ['A' + 1, [quoted(true), ignore_ops(true)]], '+(\'A\',1)').
formats('<~@>', [forall(between(1, 3, N), write(N))], '<123>').
formats('~d ~2d ~2d ~D ~2D', [-12, 1234, -5, 1234567, -123456789], '-12 12.34 -0.05 1,234,567 -1,234,567.89').
formats('~I ~8r ~16r ~16R', [1000000, 64, -255, 255], '1_000_000 100 -ff FF').
formats('~D', [1000000000000000000000], '1,000,000,000,000,000,000,000').
formats('~f ~2f ~0f ~2f ~1f', [1.5, 2.675, 2.6, 7, -0.04], '1.500000 2.67 3 7.00 -0.0').
formats('~2f ~d', [1 / 3, 1 + 3], '0.33 4').
formats('~1f', [1000000000000000000001], '1000000000000000000001.0').
formats('~e ~2e ~g ~g', [1234.5, 0.00012, 0.5, 1.0e20], '1.234500e+03 1.20e-04 0.5 1e+20').
formats('a~Nb~n~Nc~2n', [], 'a\nb\nc\n\n').
formats('~w~6|~w', [ab, c], 'ab    c').
formats('~t~w~6|~w', [ab, c], '    abc').
formats('~t~w~t~7|~w', [ab, c], '  ab   c').
formats('~`-t~30|', [], '------------------------------').
formats('~w~`.t~d~10|', [é, 12], 'é.......12').
formats('~w~4+~w~4+~w', [a, b, c], 'a   b   c').
formats('~w~2|~w~3+|', [long, b], 'longb  |').
formats('~t~w~3|~n~t~w~3|', [a, b], '  a\n  b').
formats('~t~p~5|', ['A'], '  \'A\'').

case((prints(format(Template, Arguments), Text))) :- formats(Template, Arguments, Text).
case((prints(( write(abc), format('~t~w~6|', [d]) ), 'abc  d'))).
case((det(A, format(atom(A), '~w-~p', [a, b]), 'a-b'))).
case((det(Cs-T, format(codes(Cs, T), '~d', [1]), [0'1|U]-U))).

case((raises(format(_, []), instantiation_error))).
case((raises(format(f(x), []), type_error(text, f(x))))).
case((raises(format('~w', []), format(_)))).
case((raises(format('~w', [a, b]), format(_)))).
case((raises(format('~y', [a]), format(_)))).
case((raises(format('~', []), format(_)))).
case((raises(format('~r', [1]), format(_)))).
case((raises(format('~d', [1.0]), type_error(integer, 1.0)))).
case((raises(format('~d', [_]), instantiation_error))).
case((raises(format('~c', [-1]), representation_error(character_code)))).
case((raises(format('~*c', [-1, 0'a]), domain_error(not_less_than_zero, -1)))).
case((raises(format('~99999999999999999999c', [0'a]), resource_error(_)))).
case((raises(format('~99999999999|', []), resource_error(_)))).
case((prints(catch(format('lost ~d', [a]), _, true), ''))).
