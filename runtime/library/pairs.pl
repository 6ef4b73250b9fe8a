% Lists of `Key-Value`, and of options.

:- public([pairs_keys_values/3, pairs_keys/2, pairs_values/2, transpose_pairs/2, map_list_to_pairs/3,
           group_pairs_by_key/2, option/2, option/3, select_option/3, select_option/4]).
:- meta_predicate(map_list_to_pairs(2, ?, ?)).

%! pairs_keys_values(?Pairs, ?Keys, ?Values): the keys and the values of a list of pairs.
pairs_keys_values([], [], []).
pairs_keys_values([Key-Value|Pairs], [Key|Keys], [Value|Values]) :- pairs_keys_values(Pairs, Keys, Values).

%! pairs_keys(?Pairs, ?Keys): the keys.
pairs_keys([], []).
pairs_keys([Key-_|Pairs], [Key|Keys]) :- pairs_keys(Pairs, Keys).

%! pairs_values(?Pairs, ?Values): the values.
pairs_values([], []).
pairs_values([_-Value|Pairs], [Value|Values]) :- pairs_values(Pairs, Values).

%! transpose_pairs(+Pairs, -Swapped): each pair as `Value-Key`, sorted by value.
transpose_pairs(Pairs, Swapped) :-
    pairs_keys_values(Pairs, Keys, Values),
    pairs_keys_values(Unsorted, Values, Keys),
    keysort(Unsorted, Swapped).

%! map_list_to_pairs(:Goal, +List, -Pairs): each element under the key that `call(Goal, Element, Key)` gives.
map_list_to_pairs(Goal, List, Pairs) :- maplist(Goal, List, Keys), pairs_keys_values(Pairs, Keys, List).

%! group_pairs_by_key(+Pairs, -Groups): `Key-Values` for each run of pairs with identical keys.
group_pairs_by_key([], []).
group_pairs_by_key([Key-Value|Pairs], [Key-[Value|Values]|Groups]) :-
    same_key_values(Pairs, Key, Values, Rest),
    group_pairs_by_key(Rest, Groups).

same_key_values([Next-Value|Pairs], Key, Values, Rest) :-
    Next == Key, !,
    Values = [Value|More],
    same_key_values(Pairs, Key, More, Rest).
same_key_values(Rest, _, [], Rest).

%! option(?Option, +Options): the first option of that name, written `Name(Value)` or `Name = Value`.
option(Option, Options) :- select_option(Option, Options, _).

%! option(?Option, +Options, +Default): the same, with a value for when the option is missing.
option(Option, Options, Default) :- select_option(Option, Options, _, Default).

%! select_option(?Option, +Options, -Rest): like `option/2`, and the other options.
select_option(Option, Options, Rest) :- first_option(Option, Options, Found, Rest), Option = Found.

%! select_option(?Option, +Options, -Rest, +Default): like `option/3`, and the other options.
select_option(Option, Options, Rest, Default) :-
    (   first_option(Option, Options, Found, Others)
    ->  Option = Found, Rest = Others
    ;   arg(1, Option, Default), Rest = Options
    ).

first_option(Option, Options, Found, Rest) :-
    must_be(list, Options),
    functor(Option, Name, Arity),
    functor(Found, Name, Arity),
    select(Given, Options, Rest),
    ( Given = Found ; Arity =:= 1, Given = (Name = Value), arg(1, Found, Value) ),
    !.
