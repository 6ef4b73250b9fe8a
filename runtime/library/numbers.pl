% Relations on integers, and random numbers.

:- public([between/3, succ/2, plus/3, divmod/4, random/1, random/3, random_between/3, random_member/2,
           random_select/3, random_permutation/2, randseq/3, randset/3, maybe/0, maybe/1, set_random/1, getrand/1,
           setrand/1]).

%! between(+Low, +High, ?Number): the integers from Low to High, which may be `inf`.
between(Low, High, Number) :-
    (   integer(Low), integer(High)
    ->  (   var(Number) -> Low =< High, each_between(Low, High, Number)
        ;   integer(Number) -> Number >= Low, Number =< High
        ;   type_error(integer, Number)
        )
    ;   must_be(integer, Low),
        ( High == inf -> true ; High == infinite -> true ; must_be(integer, High) ),
        ( var(Number) -> each_from(Low, Number) ; must_be(integer, Number), Number >= Low )
    ).

each_between(Low, High, Number) :- Low >= High, !, Number = Low.
each_between(Low, _, Low).
each_between(Low, High, Number) :- Next is Low + 1, each_between(Next, High, Number).

each_from(Low, Low).
each_from(Low, Number) :- Next is Low + 1, each_from(Next, Number).

%! succ(?Number, ?Next): two natural numbers, the second greater by one.
succ(Number, Next) :-
    (   integer(Number), Number >= 0, var(Next)
    ->  Next is Number + 1
    ;   ( var(Number) -> true ; expect_count(Number) ),
        ( integer(Next), Next > 0 -> Number is Next - 1 ; expect_count(Next), fail )
    ).

%! plus(?A, ?B, ?Sum): any one of three numbers from the other two.
plus(A, B, Sum) :-
    (   number(A), number(B) -> ( var(Sum) -> Sum is A + B ; must_be(number, Sum), Sum =:= A + B )
    ;   var(A) -> must_be(number, B), must_be(number, Sum), A is Sum - B
    ;   must_be(number, A), ( var(B) -> must_be(number, Sum), B is Sum - A ; must_be(number, B) )
    ).

%! divmod(+Dividend, +Divisor, -Quotient, -Remainder): the results of `div` and `mod`.
divmod(Dividend, Divisor, Quotient, Remainder) :- Quotient is Dividend div Divisor, Remainder is Dividend mod Divisor.

%! random(-Float): a random float between 0 and 1.
random(Float) :- Float is random_float.

%! random(+Low, +High, -Number): a random number from Low up to but not including High; an integer if both are.
random(Low, High, Number) :-
    must_be(number, Low), must_be(number, High), Low < High,
    (   integer(Low), integer(High) -> Number is Low + random(High - Low)
    ;   Number is Low + random_float * (High - Low)
    ).

%! random_between(+Low, +High, -Integer): a random integer from Low to High.
random_between(Low, High, Integer) :-
    must_be(integer, Low), must_be(integer, High), Low =< High,
    Integer is Low + random(High - Low + 1).

%! random_member(-Element, +List): a random element.
random_member(Element, List) :- random_index(List, Index), nth0(Index, List, Element).

%! random_select(-Element, +List, -Rest): a random element, and the list without it.
random_select(Element, List, Rest) :- random_index(List, Index), nth0(Index, List, Element, Rest).

random_index(List, Index) :- must_be(list, List), length(List, Length), Length > 0, Index is random(Length).

%! random_permutation(+List, -Shuffled): the elements in a random order.
random_permutation(List, Shuffled) :-
    must_be(list, List), with_random_keys(List, Pairs), keysort(Pairs, Sorted), pairs_values(Sorted, Shuffled).

with_random_keys([], []).
with_random_keys([Element|List], [Key-Element|Pairs]) :- Key is random(1 << 60), with_random_keys(List, Pairs).

%! randseq(+Count, +High, -List): that many different random integers from 1 to High.
randseq(Count, High, List) :- randset(Count, High, Set), random_permutation(Set, List).

%! randset(+Count, +High, -Set): the same, in ascending order.
randset(Count, High, Set) :-
    expect_count(Count), expect_count(High), Count =< High,
    From is High - Count + 1,
    draw_distinct(From, High, t, Drawn),
    assoc_to_keys(Drawn, Set).

% Floyd's sampling: a number that was drawn before gives way to the bound, which cannot have been.
draw_distinct(Bound, High, Drawn, Drawn) :- Bound > High, !.
draw_distinct(Bound, High, Before, Drawn) :-
    Draw is 1 + random(Bound),
    ( get_assoc(Draw, Before, _) -> put_assoc(Bound, Before, [], After) ; put_assoc(Draw, Before, [], After) ),
    Next is Bound + 1,
    draw_distinct(Next, High, After, Drawn).

%! maybe: succeeds half of the time.
maybe :- maybe(0.5).

%! maybe(+Probability): succeeds with that probability.
maybe(Probability) :- must_be(between(0.0, 1.0), Probability), random_float < Probability.

%! set_random(+Option): `seed(Integer)` makes the random numbers repeatable, and `seed(random)` ends that.
set_random(Option) :-
    must_be(ground, Option),
    (   Option = seed(random)
    ->  get_time(Now), Seed is truncate(Now * 1.0e6) xor random(1 << 60), setrand(Seed),
        nb_delete('$random_is_seeded')
    ;   Option = seed(Seed) -> setrand(Seed)
    ;   domain_error(random_option, Option)
    ).

%! getrand(-State): the state of the random generator.
getrand(State) :- '$random_seed'(Seed, Seed), State = Seed.

%! setrand(+State): continues from a state, or starts from any other ground term as a seed.
setrand(State) :-
    must_be(ground, State),
    ( integer(State) -> Seed is (State + (1 << 63)) mod (1 << 64) - (1 << 63) ; term_hash(State, Seed) ),
    '$random_seed'(_, Seed),
    nb_setval('$random_is_seeded', true).   % so that an image keeps the sequence
