% What programs written for GNU Prolog expect.

:- public([for/3, list/1, partial_list/1, list_or_partial_list/1, number_atom/2, lower_upper/2, argument_counter/1,
           argument_value/2, argument_list/1, cpu_time/1, user_time/1, real_time/1, randomize/0, set_seed/1,
           get_seed/1, g_assign/2, g_assignb/2, g_link/2, g_read/2, g_inc/1, g_inc/2, g_dec/1, g_dec/2,
           g_array_size/2, call_det/2, new_atom/1, new_atom/2, write_to_atom/2, writeq_to_atom/2, write_to_codes/2,
           write_to_chars/2, write_term_to_atom/3, format_to_atom/3, format_to_codes/3, read_from_atom/2,
           read_from_codes/2, file_exists/1]).
:- meta_predicate(call_det(0, ?)).

%! call_det(:Goal, ?Last): calls a goal; `Last` is `true` if it left no choicepoint, else `false`.
call_det(Goal, Last) :- call_cleanup(Goal, Done = true), ( Done == true -> Last = true ; Last = false ).

%! new_atom(-Atom): the same as `gensym(atom_, Atom)`.
new_atom(Atom) :- gensym(atom_, Atom).

%! new_atom(+Prefix, -Atom): the same as `gensym/2`.
new_atom(Prefix, Atom) :- gensym(Prefix, Atom).

%! write_to_atom(?Atom, @Term): what `write/1` writes.
write_to_atom(Atom, Term) :- format(atom(Atom), '~w', [Term]).

%! write_to_codes(?Codes, @Term): the same as codes.
write_to_codes(Codes, Term) :- format(codes(Codes), '~w', [Term]).

%! write_to_chars(?Chars, @Term): the same as characters.
write_to_chars(Chars, Term) :- format(chars(Chars), '~w', [Term]).

%! writeq_to_atom(?Atom, @Term): what `writeq/1` writes.
writeq_to_atom(Atom, Term) :- format(atom(Atom), '~q', [Term]).

%! write_term_to_atom(?Atom, @Term, +Options): what `write_term/2` writes.
write_term_to_atom(Atom, Term, Options) :- with_output_to(atom(Atom), write_term(Term, Options)).

%! format_to_atom(?Atom, +Template, +Arguments): what `format/2` writes.
format_to_atom(Atom, Template, Arguments) :- format(atom(Atom), Template, Arguments).

%! format_to_codes(?Codes, +Template, +Arguments): the same as codes.
format_to_codes(Codes, Template, Arguments) :- format(codes(Codes), Template, Arguments).

%! read_from_atom(+Atom, ?Term): the term that an atom spells.
read_from_atom(Atom, Term) :- read_term_from_atom(Atom, Term, []).

%! read_from_codes(+Codes, ?Term): the term that codes spell.
read_from_codes(Codes, Term) :- atom_codes(Atom, Codes), read_from_atom(Atom, Term).

%! file_exists(+Path): there is such a file or folder.
file_exists(Path) :- ( exists_file(Path) -> true ; exists_directory(Path) ).

%! for(?Number, +Low, +High): `between/3` with the number first.
for(Number, Low, High) :- between(Low, High, Number).

%! list(@Term): the same as `is_list/1`.
list(Term) :- is_list(Term).

%! partial_list(@Term): a variable, or a list that ends in one.
partial_list(Term) :- '$skip_list'(Term, _, End), var(End).

%! list_or_partial_list(@Term): either of those.
list_or_partial_list(Term) :- is_of_type(list_or_partial_list, Term).

%! number_atom(?Number, ?Atom): the atom that spells a number; a syntax error if it spells none.
number_atom(Number, Atom) :-
    (   var(Atom) -> atom_number(Atom, Number)
    ;   must_be(atom, Atom), atom_codes(Atom, Codes), number_codes(Number, Codes)
    ).

%! lower_upper(?Lower, ?Upper): a character in both cases.
lower_upper(Lower, Upper) :-
    ( var(Lower) -> must_be(char, Upper), char_type(Lower, to_lower(Upper)) ; char_type(Upper, to_upper(Lower)) ).

%! argument_counter(?Count): the length of the flag `argv`.
argument_counter(Count) :- current_prolog_flag(argv, Arguments), length(Arguments, Count).

%! argument_value(+Index, ?Argument): an element of the flag `argv`; 0 is the program.
argument_value(Index, Argument) :-
    expect_count(Index), current_prolog_flag(argv, Arguments), nth0(Index, Arguments, Argument).

%! argument_list(?Arguments): the program's arguments, without its name.
argument_list(Arguments) :- ( current_prolog_flag(argv, [_|Given]) -> Arguments = Given ; Arguments = [] ).

%! cpu_time(-Milliseconds): the CPU time used.
cpu_time(Milliseconds) :- '$statistic'(cputime, Seconds), Milliseconds is truncate(Seconds * 1000).

%! user_time(-Milliseconds): the same as `cpu_time/1`.
user_time(Milliseconds) :- cpu_time(Milliseconds).

%! real_time(-Milliseconds): the time since the start.
real_time(Milliseconds) :- '$statistic'(elapsed, Seconds), Milliseconds is truncate(Seconds * 1000).

%! randomize: the same as `set_random(seed(random))`.
randomize :- set_random(seed(random)).

%! set_seed(+Seed): the same as `setrand/1`.
set_seed(Seed) :- setrand(Seed).

%! get_seed(-Seed): the same as `getrand/1`.
get_seed(Seed) :- getrand(Seed).

% A global of GNU Prolog holds `value(Term)`, or `array(Growth, Slots)`, whose slots hold the same in turn. Growth is
% `fixed`, or `auto(Initial)` for an array that an index past its end makes longer.

%! g_assign(+Name, ?Value): sets a global, or an element `Name(Index, ...)`; `g_array(Size, Value)` makes an array.
g_assign(Name, Value) :- gnu_content(Value, Content), gnu_place(Name, Slots, Index), nb_setarg(Index, Slots, Content).

%! g_assignb(+Name, ?Value): the same until backtracking.
g_assignb(Name, Value) :- copy_term(Value, Copy), g_link(Name, Copy).

%! g_link(+Name, ?Value): the same without copying the value.
g_link(Name, Value) :- gnu_content(Value, Content), gnu_place(Name, Slots, Index), setarg(Index, Slots, link(Content)).

%! g_read(+Name, ?Value): the value of a global or an element, at first 0.
g_read(Name, Value) :- gnu_place(Name, Slots, Index), arg(Index, Slots, Content), gnu_value(Content, Value).

%! g_inc(+Name): adds 1.
g_inc(Name) :- gnu_add(Name, 1, _).

%! g_inc(+Name, -New): adds 1, and gives the result.
g_inc(Name, New) :- gnu_add(Name, 1, New).

%! g_dec(+Name): subtracts 1.
g_dec(Name) :- gnu_add(Name, -1, _).

%! g_dec(+Name, -New): subtracts 1, and gives the result.
g_dec(Name, New) :- gnu_add(Name, -1, New).

gnu_add(Name, Step, New) :- g_read(Name, Old), must_be(integer, Old), Sum is Old + Step, g_assign(Name, Sum), New = Sum.

%! g_array_size(+Name, ?Size): the number of elements in an array.
g_array_size(Name, Size) :-
    gnu_place(Name, Slots, Index), arg(Index, Slots, Content), gnu_array(Content, array(_, Elements)),
    functor(Elements, _, Size).

gnu_array(link(Array), Array) :- !.
gnu_array(Array, Array).

gnu_value(value(Stored), Value) :- copy_term(Stored, Value).
gnu_value(link(Content), Value) :- ( Content = value(Linked) -> Value = Linked ; gnu_value(Content, Value) ).
gnu_value(array(_, Slots), g_array(Values)) :- Slots =.. [_|Contents], maplist(gnu_value, Contents, Values).

gnu_content(Value, Content) :-
    (   compound(Value), gnu_array_form(Value, Growth, Elements)
    ->  maplist(gnu_content, Elements, Contents), Slots =.. [slots|Contents], Content = array(Growth, Slots)
    ;   Content = value(Value)
    ).

gnu_array_form(g_array(Size), fixed, Elements) :- gnu_elements(Size, 0, Elements).
gnu_array_form(g_array(Size, Initial), fixed, Elements) :- gnu_elements(Size, Initial, Elements).
gnu_array_form(g_array_auto(Size), auto(0), Elements) :- gnu_elements(Size, 0, Elements).
gnu_array_form(g_array_auto(Size, Initial), auto(Initial), Elements) :- gnu_elements(Size, Initial, Elements).

gnu_elements(Size, Initial, Elements) :-
    (   is_list(Size) -> Elements = Size
    ;   must_be(positive_integer, Size), length(Elements, Size), unify_all(Elements, Initial)
    ).

% The term and the argument of it that hold a global or an element.
gnu_place(Name, Slots, Index) :-
    must_be(callable, Name),
    Name =.. [Key|Indices],
    atom_concat('$gnu ', Key, Global),
    ( '$global'(Global, Root) -> true ; nb_setval(Global, slots(value(0))), '$global'(Global, Root) ),
    gnu_element(Indices, Name, Root, 1, Slots, Index).

gnu_element([], _, Slots, Index, Slots, Index).
gnu_element([Subscript|Indices], Name, Holder, At, Slots, Index) :-
    ( integer(Subscript) -> Number = Subscript ; g_read(Subscript, Number) ),
    arg(At, Holder, Content), gnu_array(Content, Array),
    (   integer(Number), Number >= 0, Next is Number + 1, gnu_slots(Array, Next, Elements)
    ->  gnu_element(Indices, Name, Elements, Next, Slots, Index)
    ;   domain_error(g_array_index, Name)
    ).

% The slots of an array that has, or can grow to, a size.
gnu_slots(Array, Wanted, Slots) :-
    Array = array(Growth, Old), functor(Old, _, Size),
    (   Wanted =< Size
    ->  Slots = Old
    ;   Growth = auto(Initial), Extra is max(Wanted, 2 * Size) - Size,
        gnu_content(g_array(Extra, Initial), array(_, Added)),
        Old =.. Front, Added =.. [_|Back], append(Front, Back, All), New =.. All,
        nb_setarg(2, Array, New), arg(2, Array, Slots)
    ).
