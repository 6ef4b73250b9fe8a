% Classes of characters, and the string predicates of other systems. There is no string type: those take an atom, a
% number, or a list of characters or codes, and give an atom.

:- public([string/1, string_concat/3, string_length/2, string_chars/2, string_codes/2,
           string_code/3, string_to_atom/2, atom_string/2, number_string/2, string_upper/2, string_lower/2,
           sub_string/5, text_concat/3, normalize_space/2, concat_atom/2, concat_atom/3, atomic_concat/3,
           term_string/2]).

% What atom_concat/3 does when only the whole is known.
atom_split(Start, End, Whole) :- sub_atom(Whole, 0, Length, _, Start), sub_atom(Whole, Length, _, 0, End).

% What char_type/2 and code_type/2 do when an argument is unbound, or the character is the end of a file.
each_char_type(Char, Type) :-
    candidate_character(Char, Type, Code),
    ( var(Code) -> true ; char_code(Char, Code) ),
    test_character(char_type, Char, Type).

each_code_type(Code, Type) :- candidate_character(Code, Type, Code), test_character(code_type, Code, Type).

candidate_character(Character, Type, Code) :-
    (   ( Character == -1 ; Type == end_of_file )
    ->  Character = -1, Type = end_of_file
    ;   ( var(Type) -> any_character_type(Type) ; true ),
        ( var(Character) -> candidate_code(Type, Code) ; true )
    ).

test_character(Test, Character, Type) :- ( Character == -1 -> true ; call(Test, Character, Type) ).

any_character_type(Type) :-
    member(Type, [alnum, alpha, csym, csymf, ascii, white, cntrl, digit, space, lower, upper, punct, graph, print,
                  end_of_line, newline, period, quote, paren, digit(_), xdigit(_), lower(_), upper(_), to_lower(_),
                  to_upper(_)]).

% The codes that may have a type.
candidate_code(Type, Code) :-
    (   atom(Type)
    ->  code_in_class(Type, 0, Code)
    ;   case_type(Type, Case, Other), nonvar(Other)
    ->  in_case(Case, Other, Code)
    ;   \+ functor(Type, _, 1)
    ->  domain_error(char_type, Type)
    ;   functor(Type, Class, _),
        ( memberchk(Class, [to_lower, to_upper]) -> code_in_class(print, 0, Code) ; code_in_class(Class, 0, Code) )
    ).

code_in_class(Class, From, Code) :-
    '$next_in_class'(Class, From, Found),
    ( Code = Found ; Next is Found + 1, code_in_class(Class, Next, Code) ).

case_type(lower(Other), lower, Other).
case_type(upper(Other), upper, Other).
case_type(to_lower(Other), lower, Other).
case_type(to_upper(Other), upper, Other).

in_case(lower, Character, Code) :- '$cases'(Character, Code, _).
in_case(upper, Character, Code) :- '$cases'(Character, _, Code).

%! string(@Term): fails, since no term is a string.
string(_) :- fail.

% The atom of a text, unless that is unbound.
optional_text(Text, Atom) :- ( var(Text) -> Atom = Text ; text_to_string(Text, Atom) ).

%! string_concat(?Start, ?End, ?Whole): `atom_concat/3` for any text.
string_concat(Start, End, Whole) :-
    optional_text(Start, A), optional_text(End, B), optional_text(Whole, C), atom_concat(A, B, C).

%! text_concat(?Start, ?End, ?Whole): the same as `string_concat/3`.
text_concat(Start, End, Whole) :- string_concat(Start, End, Whole).

%! string_length(+Text, ?Length): `atom_length/2` for any text.
string_length(Text, Length) :- text_to_string(Text, Atom), atom_length(Atom, Length).

%! string_chars(?Text, ?Chars): `atom_chars/2` for any text.
string_chars(Text, Chars) :-
    ( var(Text) -> text_to_string(Chars, Text) ; text_to_string(Text, Atom), atom_chars(Atom, Chars) ).

%! string_codes(?Text, ?Codes): `atom_codes/2` for any text.
string_codes(Text, Codes) :-
    ( var(Text) -> text_to_string(Codes, Text) ; text_to_string(Text, Atom), atom_codes(Atom, Codes) ).

%! string_code(+Index, +Text, ?Code): the code at an index, counting from 1.
string_code(Index, Text, Code) :-
    expect_count(Index), Index > 0, Before is Index - 1, sub_string(Text, Before, 1, _, Char), char_code(Char, Code).

%! string_to_atom(?Text, ?Atom): the atom of a text, in either direction.
string_to_atom(Text, Atom) :- ( var(Text) -> text_to_string(Atom, Text) ; text_to_string(Text, Atom) ).

%! atom_string(?Atom, ?Text): the same with the arguments swapped.
atom_string(Atom, Text) :- string_to_atom(Text, Atom).

%! number_string(?Number, ?Text): the number that a text spells, with layout around it; fails if it spells none.
number_string(Number, Text) :- ( var(Text) -> atom_number(Text, Number) ; '$text_number'(Text, Number) ).

%! string_upper(+Text, ?Upper): the same as `upcase_atom/2`.
string_upper(Text, Upper) :- upcase_atom(Text, Upper).

%! string_lower(+Text, ?Lower): the same as `downcase_atom/2`.
string_lower(Text, Lower) :- downcase_atom(Text, Lower).

%! sub_string(+Text, ?Before, ?Length, ?After, ?Sub): `sub_atom/5` for any text.
sub_string(Text, Before, Length, After, Sub) :-
    text_to_string(Text, Atom), optional_text(Sub, Part), sub_atom(Atom, Before, Length, After, Part).

%! normalize_space(+Output, +Text): writes a text trimmed and with single spaces, to an output as `format/3` takes it.
normalize_space(Output, Text) :- '$normalize_space'(Text, Atom), format(Output, '~a', [Atom]).

%! concat_atom(+List, ?Atom): the same as `atomic_list_concat/2`.
concat_atom(List, Atom) :- atomic_list_concat(List, Atom).

%! concat_atom(?List, +Separator, ?Atom): the same as `atomic_list_concat/3`.
concat_atom(List, Separator, Atom) :- atomic_list_concat(List, Separator, Atom).

%! atomic_concat(+Start, +End, ?Whole): joins two atoms or numbers.
atomic_concat(Start, End, Whole) :- atomic_list_concat([Start, End], Whole).

%! term_string(?Term, ?Text): `term_to_atom/2` for any text.
term_string(Term, Text) :- optional_text(Text, Atom), term_to_atom(Term, Atom).
