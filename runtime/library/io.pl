% The part of input and output that runs goals, and the older ways of naming streams.

:- public([ with_output_to/2, print/1, print/2, tab/1, tab/2, read_file_to_codes/3, read_file_to_terms/3,
            see/1, seeing/1, seen/0, tell/1, telling/1, told/0, get0/1, get/1, put/1, shell/1
          ]).

:- meta_predicate(with_output_to(?, 0)).

%! with_output_to(?Sink, :Goal): runs a goal once, with its output as `atom(A)`, `codes(Cs)` or `chars(Cs)`.
with_output_to(Sink, Goal) :-
    current_output(Old),
    setup_call_cleanup('$start_capture'(Sink, Stream),
                       ( once(Goal), '$captured'(Stream, Sink) ),
                       '$end_capture'(Stream, Old)).

% Runs the goals that the directives of a template ask for, then formats with their output.
'$format_after'([], Output, Template, Arguments) :-
    '$format_called'(Output, Template, Arguments).
'$format_after'([Text-Goal|Goals], Output, Template, Arguments) :-
    with_output_to(atom(Text), \+ \+ Goal),
    '$format_after'(Goals, Output, Template, Arguments).

%! print(@Term): writes a term as `writeq/1` does, offering it and each of its parts to `portray/1` first.
print(Term) :-
    current_output(Stream),
    print(Stream, Term).

%! print(+Stream, @Term): prints a term to a stream.
print(Stream, Term) :-
    write_term(Stream, Term, [portray(true), numbervars(true), quoted(true)]).

'$portray_term'(Stream, Term, Options) :-
    (   current_predicate(user:portray/1),
        acyclic_term(Term)
    ->  '$portray_parts'(Term, Shown)
    ;   Shown = Term
    ),
    '$write_portrayed'(Stream, Shown, Options).

'$portray_parts'(Term, Shown) :-
    (   var(Term)
    ->  Shown = Term
    ;   with_output_to(atom(Text), \+ \+ user:portray(Term))
    ->  Shown = '$portrayed'(Text)
    ;   Term = [_|_]
    ->  '$portray_elements'(Term, Shown)
    ;   compound(Term),
        Term \= '$VAR'(_)
    ->  Term =.. [Name|Arguments],
        '$portray_elements'(Arguments, ShownArguments),
        Shown =.. [Name|ShownArguments]
    ;   Shown = Term
    ).

'$portray_elements'(List, Shown) :-
    (   nonvar(List),
        List = [Element|Rest]
    ->  Shown = [ShownElement|ShownRest],
        '$portray_parts'(Element, ShownElement),
        '$portray_elements'(Rest, ShownRest)
    ;   List == []
    ->  Shown = []
    ;   '$portray_parts'(List, Shown)
    ).

%! tab(+Count): writes as many spaces as an expression says.
tab(Count) :-
    current_output(Stream),
    tab(Stream, Count).

%! tab(+Stream, +Count): writes spaces to a stream.
tab(Stream, Expression) :-
    Count is max(0, Expression),
    format(Stream, '~*c', [Count, 32]).

%! read_file_to_codes(+File, ?Codes, +Options): the content of a file, opened with the options of `open/4`.
read_file_to_codes(File, Codes, Options) :-
    setup_call_cleanup(open(File, read, Stream, Options), read_stream_to_codes(Stream, Codes), close(Stream)).

%! read_file_to_terms(+File, ?Terms, +Options): the terms in a file, opened with the options of `open/4`.
read_file_to_terms(File, Terms, Options) :-
    setup_call_cleanup(open(File, read, Stream, Options), '$read_terms'(Stream, All), close(Stream)),
    Terms = All.

'$read_terms'(Stream, Terms) :-
    read(Stream, Term),
    (   Term == end_of_file
    ->  Terms = []
    ;   Terms = [Term|Rest],
        '$read_terms'(Stream, Rest)
    ).

%! see(+Source): makes a stream, a file or `user` the current input. A file stays open until `seen/0`.
see(Source) :-
    '$stream_for'(Source, read, user_input, Stream),
    set_input(Stream).

%! seeing(?Source): the current input, which is `user` if it is `user_input`.
seeing(Source) :-
    current_input(Stream),
    '$stream_or_user'(Stream, user_input, Source).

%! seen: closes the current input.
seen :-
    current_input(Stream),
    close(Stream).

%! tell(+Sink): makes a stream, a file or `user` the current output. A file stays open until `told/0`.
tell(Sink) :-
    '$stream_for'(Sink, write, user_output, Stream),
    set_output(Stream).

%! telling(?Sink): the current output, which is `user` if it is `user_output`.
telling(Sink) :-
    current_output(Stream),
    '$stream_or_user'(Stream, user_output, Sink).

%! told: closes the current output.
told :-
    current_output(Stream),
    close(Stream).

'$stream_for'(Name, Mode, Standard, Stream) :-
    (   Name == user
    ->  Stream = Standard
    ;   is_stream(Name)
    ->  Stream = Name
    ;   absolute_file_name(Name, File),
        stream_property(Stream, file_name(File)),
        stream_property(Stream, mode(Mode))
    ->  true
    ;   open(Name, Mode, Stream)
    ).

'$stream_or_user'(Stream, Standard, Name) :-
    (   stream_property(Stream, alias(Standard))
    ->  Name = user
    ;   Name = Stream
    ).

%! get0(?Code): reads the code of a character, as `get_code/1` does.
get0(Code) :-
    get_code(Code).

%! get(?Code): reads the code of the next character that is not blank, or -1 at the end.
get(Code) :-
    get_code(Next),
    (   Next >= 0,
        Next =< 32
    ->  get(Code)
    ;   Code = Next
    ).

%! put(+Char): writes a character, or the character that has a code.
put(Char) :-
    (   atom(Char)
    ->  put_char(Char)
    ;   Code is Char,
        put_code(Code)
    ).

%! shell(+Command): runs a command in the system's shell, and succeeds if its exit status is 0.
shell(Command) :-
    shell(Command, 0).
