% Answers and messages for people.

:- public([print_message/2, print_message_lines/3]).

% The texts of an answer: Equations has Name=Value for each variable to show, and Constraints what is still pending.
'$answer'(Bindings, Equations, Constraints) :-
    '$shown_values'(Bindings, Values),
    '$residual_goals'(Values, Goals),
    !,
    '$shown_constraints'(Goals, Shown),
    '$answer_texts'(Bindings, Shown, Equations, Constraints).

%! print_message(+Kind, +Message): writes an `error`, a `warning` or another message to `user_error`.
print_message(Kind, Message) :-
    must_be(nonvar, Kind),
    '$message_lines'(Message, Lines),
    (   current_predicate(user:message_hook/3),
        user:message_hook(Message, Kind, Lines)
    ->  true
    ;   '$message_prefix'(Kind, Prefix)
    ->  print_message_lines(user_error, Prefix, Lines)
    ;   true
    ).

'$message_prefix'(error, 'error: ').
'$message_prefix'(warning, 'warning: ').
'$message_prefix'(informational, '% ').
'$message_prefix'(help, '').

'$message_lines'(Message, Lines) :-
    (   var(Message)
    ->  Lines = ['~p'-[Message]]
    ;   current_predicate(prolog:message/3),
        prolog:message(Message, Own, [])
    ->  Lines = Own
    ;   Message = format(Template, Arguments)
    ->  Lines = [Template-Arguments]
    ;   Message = error(_, _)
    ->  '$error_text'(Message, Text),
        Lines = ['~w'-[Text]]
    ;   Lines = ['~p'-[Message]]
    ).

%! print_message_lines(+Stream, +Prefix, +Lines): writes `Template-Arguments`, templates and `nl`, each line prefixed.
print_message_lines(Stream, Prefix, Lines) :-
    must_be(list, Lines),
    format(Stream, '~N~w', [Prefix]),
    '$print_message_parts'(Lines, Stream, Prefix),
    nl(Stream).

'$print_message_parts'([], _, _).
'$print_message_parts'([Part|Parts], Stream, Prefix) :-
    (   Part == nl
    ->  format(Stream, '~n~w', [Prefix])
    ;   Part = Template-Arguments
    ->  format(Stream, Template, Arguments)
    ;   format(Stream, Part, [])
    ),
    '$print_message_parts'(Parts, Stream, Prefix).
