% What programs written for SICStus Prolog expect.

:- public([if/3, otherwise/0, on_exception/3, raise_exception/1, prolog_flag/2, prolog_flag/3, nonmember/2, samsort/2,
           keys_and_values/3, numlist/2, 'C'/3, display/1, ttyflush/0, skip/1, skip/2]).
:- meta_predicate((if(0, 0, 0), on_exception(?, 0, 0))).

%! if(:Condition, :Then, :Else): the same as `( Condition *-> Then ; Else )`.
if(Condition, Then, Else) :- ( call(Condition) *-> call(Then) ; call(Else) ).

%! otherwise: succeeds.
otherwise.

%! on_exception(?Catcher, :Goal, :Recovery): `catch/3` with the catcher first.
on_exception(Catcher, Goal, Recovery) :- catch(Goal, Catcher, Recovery).

%! raise_exception(+Ball): the same as `throw/1`.
raise_exception(Ball) :- throw(Ball).

%! prolog_flag(?Flag, ?Value): the same as `current_prolog_flag/2`.
prolog_flag(Flag, Value) :- current_prolog_flag(Flag, Value).

%! prolog_flag(+Flag, ?Old, +New): gives the value of a flag, and changes it.
prolog_flag(Flag, Old, New) :- must_be(atom, Flag), current_prolog_flag(Flag, Old), set_prolog_flag(Flag, New).

%! nonmember(@Element, +List): no element of the list unifies.
nonmember(Element, List) :- \+ memberchk(Element, List).

%! samsort(+List, -Sorted): the same as `msort/2`.
samsort(List, Sorted) :- msort(List, Sorted).

%! keys_and_values(?Pairs, ?Keys, ?Values): the same as `pairs_keys_values/3`.
keys_and_values(Pairs, Keys, Values) :- pairs_keys_values(Pairs, Keys, Values).

%! numlist(+High, -List): the integers from 1 to High.
numlist(High, List) :- numlist(1, High, List).

%! 'C'(?List, ?Terminal, ?Rest): the list is the terminal followed by the rest.
'C'([Terminal|Rest], Terminal, Rest).

%! display(@Term): writes a term without operators on standard output.
display(Term) :- write_term(user_output, Term, [ignore_ops(true)]).

%! ttyflush: flushes standard output.
ttyflush :- flush_output(user_output).

%! skip(+Char): reads up to and including a character or code, or to the end.
skip(Char) :- current_input(Stream), skip(Stream, Char).

%! skip(+Stream, +Char): the same on a stream.
skip(Stream, Char) :-
    ( atom(Char) -> char_code(Char, Wanted) ; Wanted is Char ),
    repeat, get_code(Stream, Code), ( Code =:= Wanted ; Code =:= -1 ), !.
