% Prolog flags. The engine keeps those that it consults; the others are facts of flag_setting/2.

:- public([current_prolog_flag/2, set_prolog_flag/2, create_prolog_flag/3]).
:- dynamic(flag_setting/2).

% known_flag(Name, Source, Values): where the value comes from, and what it may be set to.
known_flag(bounded, default(false), []).
known_flag(max_integer, default(9223372036854775807), []).
known_flag(min_integer, default(-9223372036854775808), []).
known_flag(integer_rounding_function, default(toward_zero), []).
known_flag(max_arity, engine, []).
known_flag(char_conversion, engine, [on, off]).
known_flag(debug, default(off), [on, off]).
known_flag(unknown, engine, [error, fail, warning]).
known_flag(double_quotes, engine, [codes, chars, atom, string]).
known_flag(occurs_check, engine, [true, false]).
known_flag(iso, engine, [true, false]).
known_flag(prefer_integers, engine, [true, false]).
known_flag(argv, engine, []).
known_flag(dialect, default(tain), []).
known_flag(version, engine, []).

% Flags that tune other systems. Programs set them as a matter of course, so setting one creates it.
foreign_flag(Name) :-
    memberchk(Name, [answer_write_options, autoload, discontiguous_warnings, encoding, gc, generate_debug_info,
                     last_call_optimisation, optimise, redefine_warnings, single_var_warnings, singleton_warning,
                     stack_limit, strict_iso, suspicious_warning, table_space, toplevel_print_options, verbose,
                     verbose_load]).

%! current_prolog_flag(?Flag, ?Value): the value of one of the [flags](library.md#flags).
current_prolog_flag(Flag, Value) :-
    (   var(Flag)
    ->  ( known_flag(Flag, _, _) ; flag_setting(Flag, _), \+ known_flag(Flag, _, _) ),
        flag_value(Flag, Value)
    ;   must_be(atom, Flag),
        (   flag_value(Flag, Found) -> Value = Found
        ;   \+ foreign_flag(Flag), domain_error(prolog_flag, Flag)
        )
    ).

flag_value(Flag, Value) :-
    (   flag_setting(Flag, Found) -> true
    ;   known_flag(Flag, default(Found), _) -> true
    ;   '$engine_flag'(Flag, Found)
    ),
    Value = Found.

%! set_prolog_flag(+Flag, +Value): changes a flag.
set_prolog_flag(Flag, Value) :-
    must_be(nonvar, Value), must_be(atom, Flag),
    (   known_flag(Flag, Source, Values)
    ->  (   Values == [] -> permission_error(modify, flag, Flag)
        ;   \+ memberchk(Value, Values) -> domain_error(flag_value, Flag+Value)
        ;   Source == engine -> set_engine_flag(Flag, Value)
        ;   store_flag(Flag, Value)
        )
    ;   ( flag_setting(Flag, _) ; foreign_flag(Flag) )
    ->  store_flag(Flag, Value)
    ;   domain_error(prolog_flag, Flag)
    ).

set_engine_flag(Flag, Value) :-
    '$engine_flag'(Flag, Old),
    '$set_engine_flag'(Flag, Value),
    ( Flag == occurs_check, Old \== Value -> '$recompile' ; true ).

store_flag(Flag, Value) :- retractall(flag_setting(Flag, _)), assertz(flag_setting(Flag, Value)).

%! create_prolog_flag(+Flag, +Value, +Options): makes a flag of the program's own; `keep(true)` keeps an older value.
create_prolog_flag(Flag, Value, Options) :-
    must_be(atom, Flag), must_be(nonvar, Value),
    (   option(keep(true), Options), flag_value(Flag, _) -> true
    ;   known_flag(Flag, _, _) -> set_prolog_flag(Flag, Value)
    ;   store_flag(Flag, Value)
    ).
