% What the tables in this folder share.

:- include('../builtins/expect.inc').

% Runs a goal with the name of a file that holds some codes or bytes, and removes the file.
with_file(Bytes, File, Goal) :-
    tmp_file(case, File),
    setup_call_cleanup(( open(File, write, Out, [type(binary)]), maplist(put_byte(Out), Bytes), close(Out) ),
                       once(Goal),
                       delete_file(File)).

reading(Bytes, Options, Stream, Goal) :-
    with_file(Bytes, File, setup_call_cleanup(open(File, read, Stream, Options), once(Goal), close(Stream))).

% The bytes of a file that held Before, once a goal has written to it.
leaves(Before, Mode, Options, Stream, Goal, Expected) :-
    with_file(Before, File, ( setup_call_cleanup(open(File, Mode, Stream, Options), once(Goal), close(Stream)),
                              read_file_to_codes(File, Bytes, [type(binary)]) )),
    ( Bytes = Expected -> true ; throw(gave(Bytes)) ).

prints(Goal, Expected) :-
    with_output_to(atom(Text), Goal),
    ( Text == Expected -> true ; throw(gave(Text)) ).
