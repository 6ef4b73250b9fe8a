% Grammar rules for the usual tokens, over lists of codes. Those for numbers and atoms also generate text.

:- module(dcg_basics, [eos//0, eol//0, remainder//1, string//1, string_without//2, white//0, whites//0, blank//0,
                       blanks//0, blanks_to_nl//0, nonblank//1, nonblanks//1, alpha_to_lower//1, digit//1, digits//1,
                       xdigit//1, xdigits//1, xinteger//1, integer//1, float//1, number//1, atom//1, csym//1,
                       csymf//1]).

eos([], []).

eol --> ( "\n" -> [] ; "\r\n" -> [] ; eos ).

remainder(Rest, Rest, []).

% The shortest text first.
string([]) --> [].
string([Code|Codes]) --> [Code], string(Codes).

string_without(Ends, Codes) --> { string_codes(Ends, EndCodes) }, longest(not_among(EndCodes), Codes).

not_among(Ends, Code) --> [Code], { \+ memberchk(Code, Ends) }.

longest(Rule, Items) --> ( call(Rule, Item) -> { Items = [Item|More] }, longest(Rule, More) ; { Items = [] } ).

of_type(Type, Code) --> [Code], { nonvar(Code), code_type(Code, Type) }.

white --> of_type(white, _).

whites --> ( white -> whites ; [] ).

blank --> of_type(space, _).

blanks --> ( blank -> blanks ; [] ).

blanks_to_nl --> ( "\n" -> [] ; blank -> blanks_to_nl ; eos ).

nonblank(Code) --> of_type(graph, Code).

nonblanks(Codes) --> longest(nonblank, Codes).

csym(Code) --> of_type(csym, Code).

csymf(Code) --> of_type(csymf, Code).

alpha_to_lower(Lower) -->
    (   of_type(alpha, Code)
    ->  { code_type(Code, upper(Other)) -> Lower = Other ; Lower = Code }
    ;   [Code], { var(Code), Code = Lower }
    ).

digit(Code) --> [Code], { code_type(Code, digit) }.

digits(Codes) --> ( { ground(Codes) } -> foldl(digit, Codes) ; longest(of_type(digit), Codes) ).

xdigit(Weight) --> of_type(xdigit(Weight), _).

xdigits(Weights) --> longest(xdigit, Weights).

xinteger(Integer, Codes, Rest) :- integer(Integer), var(Codes), !, format(codes(Codes, Rest), '~16r', [Integer]).
xinteger(Integer) --> xdigits([First|Weights]), { foldl(add_xdigit, Weights, First, Integer) }.

add_xdigit(Weight, Before, After) :- After is Before * 16 + Weight.

integer(Integer, Codes, Rest) :- integer(Integer), var(Codes), !, atom(Integer, Codes, Rest).
integer(Integer) --> signed_digits(Codes), { number_codes(Integer, Codes) }.

signed_digits(Codes) -->
    ( "-" -> { Codes = [0'-, First|More] } ; ( "+" -> [] ; [] ), { Codes = [First|More] } ),
    digits([First|More]).

float(Float, Codes, Rest) :- float(Float), var(Codes), !, atom(Float, Codes, Rest).
float(Float) --> number(Number), { Float is float(Number) }.

number(Number, Codes, Rest) :- number(Number), var(Codes), !, atom(Number, Codes, Rest).
number(Number) -->
    signed_digits(Whole),
    ( ".", digits([First|More]) -> { Fraction = [0'., First|More] } ; { Fraction = [] } ),
    (   ( "e" ; "E" ), signed_digits(Exponent)
    ->  { Fraction == [] -> append([Whole, ".0e", Exponent], Codes) ; append([Whole, Fraction, "e", Exponent], Codes) }
    ;   { append(Whole, Fraction, Codes) }
    ),
    { number_codes(Number, Codes) }.

atom(Atomic, Codes, Rest) :- format(codes(Codes, Rest), '~w', [Atomic]).
