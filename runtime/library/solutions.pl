% Collecting, counting and limiting the answers of a goal.

:- public([bagof/3, setof/3, aggregate_all/3, aggregate_all/4, aggregate/3, foreach/2, limit/2, offset/2,
           call_nth/2, distinct/1, distinct/2, order_by/2, findnsols/4]).
:- meta_predicate((bagof(?, ^, ?), setof(?, ^, ?), aggregate_all(?, ^, ?), aggregate_all(?, ?, ^, ?),
                   aggregate(?, ^, ?), foreach(0, 0), limit(?, 0), offset(?, 0), call_nth(0, ?), distinct(0),
                   distinct(?, 0), order_by(?, 0), findnsols(?, ?, 0, ?))).

%! bagof(?Template, :Goal, ?Bag): the answers, for each binding of the goal's variables that are not under `^`.
bagof(Template, Goal, Bag) :- must_be(list_or_partial_list, Bag), each_bag(Template, Goal, Bag).

%! setof(?Template, :Goal, ?Set): like `bagof/3`, sorted and without repeats.
setof(Template, Goal, Set) :- must_be(list_or_partial_list, Set), each_bag(Template, Goal, Bag), sort(Bag, Set).

each_bag(Template, Quantified, Bag) :-
    '$free_variables'(Template, Quantified, Goal, Free),
    (   Free == []
    ->  findall(Template, Goal, Found), Found \== [], Bag = Found
    ;   ( Free = [Witness] -> true ; Witness = Free ),
        findall(Witness-Template, Goal, Pairs),
        '$bags'(Pairs, Bags),
        member(Witnesses-Found, Bags),
        unify_all(Witnesses, Witness),
        Bag = Found
    ).

unify_all([], _).
unify_all([Term|Terms], Term) :- unify_all(Terms, Term).

% ISO has no predicate (^)/2. Where all answers are taken together, a quantifier changes nothing.
unquantified(Quantified, Goal) :-
    (   nonvar(Quantified), Quantified = _:Plain, nonvar(Plain), Plain = _^_
    ->  '$free_variables'([], Quantified, Goal, _)
    ;   Goal = Quantified
    ).

%! aggregate_all(+Summary, :Goal, -Result): one [summary](library.md#summaries) of all the answers.
aggregate_all(Summary, Quantified, Result) :-
    unquantified(Quantified, Goal),
    (   Summary == count
    ->  Cell = count(0), forall(Goal, next_count(Cell, _)), arg(1, Cell, Result)
    ;   nonvar(Summary), Summary = sum(Expression)
    ->  Cell = sum(0),
        forall(Goal, ( arg(1, Cell, Old), New is Old + Expression, nb_setarg(1, Cell, New) )),
        arg(1, Cell, Result)
    ;   summary_template(Summary, Template), findall(Template, Goal, Values), summarise(Summary, Values, Result)
    ).

next_count(Cell, Count) :- arg(1, Cell, Before), Count is Before + 1, nb_setarg(1, Cell, Count).

%! aggregate_all(+Summary, ?Key, :Goal, -Result): the same, counting answers with identical keys and values once.
aggregate_all(Summary, Key, Quantified, Result) :-
    unquantified(Quantified, Goal),
    summary_template(Summary, Template),
    findall(Key-Template, Goal, Pairs), sort(Pairs, Distinct), pairs_values(Distinct, Values),
    summarise(Summary, Values, Result).

%! aggregate(+Summary, :Goal, -Result): a summary for each binding of the free variables, as `bagof/3` finds them.
aggregate(Summary, Goal, Result) :-
    summary_template(Summary, Template), each_bag(Template, Goal, Values), summarise(Summary, Values, Result).

% What a summary needs from each answer.
summary_template(Summary, _) :- var(Summary), !, instantiation_error(Summary).
summary_template(Summary, Template) :- simple_summary(Summary, Needed), !, Template = Needed.
summary_template(Summary, Templates) :-
    compound(Summary), !, Summary =.. [_|Summaries], maplist(summary_template, Summaries, Templates).
summary_template(Summary, _) :- domain_error(aggregate_template, Summary).

simple_summary(count, 1).
simple_summary(count(_), 1).
simple_summary(sum(Value), Value).
simple_summary(bag(Value), Value).
simple_summary(set(Value), Value).
simple_summary(max(Value), Value).
simple_summary(min(Value), Value).
simple_summary(max(Value, Witness), Value-Witness).
simple_summary(min(Value, Witness), Value-Witness).

summarise(count, Values, Count) :- !, length(Values, Count).
summarise(count(_), Values, Count) :- !, length(Values, Count).
summarise(sum(_), Values, Sum) :- !, sum_list(Values, Sum).
summarise(bag(_), Values, Bag) :- !, Bag = Values.
summarise(set(_), Values, Set) :- !, sort(Values, Set).
summarise(max(_), Values, Max) :- !, best_value(Values, >, Max).
summarise(min(_), Values, Min) :- !, best_value(Values, <, Min).
summarise(max(_, _), Pairs, max(Max, Witness)) :- !, best_pair(Pairs, >, Max-Witness).
summarise(min(_, _), Pairs, min(Min, Witness)) :- !, best_pair(Pairs, <, Min-Witness).
summarise(Summary, Rows, Result) :-
    Summary =.. [Name|Summaries],
    ( Rows == [] -> same_length(Summaries, Columns), unify_all(Columns, []) ; transpose(Rows, Columns) ),
    maplist(summarise, Summaries, Columns, Results),
    Result =.. [Name|Results].

best_value([First|Values], Wanted, Best) :-
    number(First), best_number(Values, Wanted, First, Found), !, Best = Found.
best_value(Values, Wanted, Best) :- pairs_keys(Pairs, Values), !, best_pair(Pairs, Wanted, Best-_).

best_number([], _, Best, Best).
best_number([Value|Values], Wanted, Before, Best) :-
    number(Value),
    ( Wanted == (>) -> After is max(Before, Value) ; After is min(Before, Value) ),
    best_number(Values, Wanted, After, Best).

% Values compare as numbers if all of them evaluate, and in the standard order otherwise.
best_pair(Pairs, Wanted, Best) :-
    (   catch(maplist(evaluated_key, Pairs, Numbered), error(type_error(evaluable, _), _), fail)
    ->  Numbered = [First|Rest]
    ;   Pairs = [First|Rest]
    ),
    foldl(better_pair(Wanted), Rest, First, Found),
    Best = Found.

evaluated_key(Expression-Witness, Number-Witness) :- Number is Expression.

better_pair(Wanted, Value-Witness, Old-OldWitness, Better) :-
    (   number(Value), number(Old)
    ->  ( Value < Old -> Order = (<) ; Value > Old -> Order = (>) ; Order = (=) )
    ;   compare(Order, Value, Old)
    ),
    ( Order == Wanted -> Better = Value-Witness ; Better = Old-OldWitness ).

%! foreach(:Generator, :Goal): the conjunction of the goal's instances for all answers of the generator.
foreach(Generator, Goal) :-
    '$free_variables'(Generator, Goal, _, Shared),
    findall(Shared-Goal, Generator, Instances),
    call_instances(Instances, Shared).

call_instances([], _).
call_instances([Shared-Goal|Instances], Shared) :- call(Goal), call_instances(Instances, Shared).

%! limit(+Count, :Goal): at most the first Count answers; Count may be `inf`.
limit(Count, Goal) :-
    (   ( Count == inf ; Count == infinite )
    ->  call(Goal)
    ;   must_be(integer, Count), Count > 0, numbered_answer(Goal, Number), ( Number =:= Count -> ! ; true )
    ).

%! offset(+Count, :Goal): all answers but the first Count.
offset(Count, Goal) :- expect_count(Count), numbered_answer(Goal, Number), Number > Count.

%! call_nth(:Goal, ?Number): each answer with its number from 1, or only the answer with that number.
call_nth(Goal, Number) :-
    (   var(Number)
    ->  numbered_answer(Goal, Found), Number = Found
    ;   expect_count(Number), Number > 0, numbered_answer(Goal, Found), Found =:= Number, !
    ).

numbered_answer(Goal, Number) :- Cell = count(0), call(Goal), next_count(Cell, Number).

%! distinct(:Goal): the answers that are not variants of earlier ones.
distinct(Goal) :- distinct(Goal, Goal).

%! distinct(?Witness, :Goal): the answers whose witness is not a variant of an earlier one.
distinct(Witness, Goal) :-
    term_variables(Witness, Variables),
    setup_call_cleanup('$new_seen_set'(Set), ( Goal, '$first_seen'(Set, Variables) ), '$drop_seen_set'(Set)).

%! order_by(+Orders, :Goal): the answers sorted by a list of `asc(Term)` and `desc(Term)`.
order_by(Orders, Goal) :-
    must_be(list, Orders),
    maplist(order_key, Orders, Directions, Keys),
    term_variables(Goal, Variables),
    Row =.. [row, Variables|Keys],
    findall(Row, Goal, Rows),
    sort_rows(Directions, 2, Rows, Sorted),
    member(Row, Sorted).

order_key(Order, Direction, Key) :-
    (   var(Order) -> instantiation_error(Order)
    ;   Order = asc(Key) -> Direction = (@=<)
    ;   Order = desc(Key) -> Direction = (@>=)
    ;   domain_error(order_specifier, Order)
    ).

sort_rows([], _, Rows, Rows).
sort_rows([Direction|Directions], Column, Rows, Sorted) :-
    Next is Column + 1,
    sort_rows(Directions, Next, Rows, ByLater),
    sort(Column, Direction, ByLater, Sorted).

%! findnsols(+Count, ?Template, :Goal, -List): like `findall/3`, giving Count answers at a time.
findnsols(Count, Template, Goal, List) :-
    expect_count(Count),
    copy_term(Template-Goal, Answer-Copy),
    Chunk = chunk(0, Slots),
    functor(Slots, answers, Count),
    (   Count > 0, call(Copy), next_count(Chunk, Number),
        Slot is (Number - 1) mod Count + 1, nb_setarg(Slot, Slots, Answer), Slot =:= Count,
        Slots =.. [_|Answers]
    ;   arg(1, Chunk, Total),
        ( Total =:= 0 -> Left = 0 ; Left is Total mod Count, Left > 0 ),
        Slots =.. [_|All], length(Answers, Left), prefix(Answers, All)
    ),
    List = Answers.
