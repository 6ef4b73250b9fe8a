% Messages that a program prints only while their topic is turned on.

:- public([debug/1, nodebug/1, debugging/1, debug/3]).
:- meta_predicate(debug(?, ?, :)).
:- dynamic(debug_topic/1).

%! debug(+Topic): turns on the messages whose topic unifies with this one.
debug(Topic) :- nodebug(Topic), assertz(debug_topic(Topic)).

%! nodebug(+Topic): turns them off.
nodebug(Topic) :- retractall(debug_topic(Topic)).

%! debugging(@Topic): the topic is on.
debugging(Topic) :- \+ \+ debug_topic(Topic).

%! debug(+Topic, +Template, :Arguments): formats a line on standard error if the topic is on.
debug(Topic, Template, Qualified) :-
    (   debugging(Topic)
    ->  strip_module(Qualified, Module, Arguments),
        Module:format(atom(Text), Template, Arguments),
        format(user_error, '% ~a~n', [Text])
    ;   true
    ).
