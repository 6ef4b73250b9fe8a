% Writing terms and clauses (ISO 13211-1 sections 7.10.5 and 8.14.2).

%? wrong_cases(Wrong)
%= Wrong = []

:- include('files.inc').

portray(secret(_)) :- write('<hidden>').

quoted(f(a, 'B', [], {}, '', 'a\nb'), 'f(a,\'B\',[],{},\'\',\'a\\nb\')').
quoted([a, b|c], '[a,b|c]').
quoted({a, b}, '{a,b}').
quoted(1 - (2 - 3) - 4 * (5 + 6), '1-(2-3)-4*(5+6)').
quoted(1 - -1, '1- -1').
quoted(-(1), '- (1)').
quoted(-(-(a)), '- -a').
quoted(-1 ^ 2, '-1^2').
quoted(-(a + b), '- (a+b)').
quoted(\+ (a, b), '\\+ (a,b)').
quoted(dynamic(-a) + dynamic(a / 1), '(dynamic (-a))+(dynamic a/1)').
quoted(a mod b, 'a mod b').
quoted((a :- b, c ; d), 'a:-b,c;d').
quoted(f((a, b), (a :- b), +), 'f((a,b),(a:-b),+)').
quoted((+) = (-), '(+)=(-)').
quoted(f(',', '|', ;), 'f(\',\',\'|\',;)').
quoted([1.0, 1.0e22, 1.5e-7, -0.0, 0.1], '[1.0,1.0e22,1.5e-7,-0.0,0.1]').
quoted('$VAR'(27) - '$VAR'(x), 'B1-\'$VAR\'(x)').
quoted([été, 'Été', '/*', '.'], '[été,\'Été\',\'/*\',\'.\']').

case((prints(writeq(Term), Text))) :- quoted(Term, Text).
case((prints(write('A b' - '$VAR'(0) - "a"), 'A b-A-[97]'))).
case((prints(write_canonical(['A', 1 + 2, '$VAR'(0)]), '\'.\'(\'A\',\'.\'(+(1,2),\'.\'(\'$VAR\'(0),[])))'))).
case((prints(write_term('$VAR'(1) + 'A', []), '$VAR(1)+A'))).
case((prints(write_term(1 + 2, [ignore_ops(true)]), '+(1,2)'))).
case((prints(write_term(f(X, Y, X), [variable_names(['X'=X, 'Y'=Y, 'Z'=X, 'W'=w])]), 'f(X,Y,X)'))).
case((prints(write_term([a, b, c, d, e], [max_depth(3)]), '[a,b|...]'))).
case((prints(write_term((a, b), [priority(999), spacing(next_argument)]), '(a, b)'))).
case((prints(write_term(+, [fullstop(true), nl(true)]), '+ .\n'))).
case((prints(print(f(secret(1), ['A', secret(2)])), 'f(<hidden>,[\'A\',<hidden>])'))).
case((X = f(X, a), prints(writeq(g(X)), '@(g(_S1),[_S1=f(_S1,a)])'))).
case((L = [a|L], prints(print(L), '@(_S1,[_S1=[a|_S1]])'))).

case((raises(write_term(a, [quoted(true)|_]), instantiation_error))).
case((raises(write_term(a, [quoted(_)]), instantiation_error))).
case((raises(write_term(a, [variable_names([_=_])]), instantiation_error))).
case((raises(write_term(a, [variable_names([1=_])]), domain_error(write_option, variable_names(_))))).
case((raises(write_term(a, quoted), type_error(list, quoted)))).
case((raises(write_term(a, [quoted(yes)]), domain_error(write_option, quoted(yes))))).
case((raises(write(_, a), instantiation_error))).
case((raises(write(user_input, a), permission_error(output, stream, user_input)))).

case((prints(portray_clause(f(X, _, X, 'A b', [1, 2])), 'f(A, _, A, \'A b\', [1, 2]).\n'))).
case((prints(portray_clause((p(X) :- q(X, Y), \+ r(Y), ( a -> b, c ; d ))),
             'p(A) :-\n    q(A, B),\n    \\+ r(B),\n    (   a\n    ->  b,\n        c\n    ;   d\n    ).\n'))).
case((prints(portray_clause(+), '(+).\n'))).
