% What a person at the toplevel can ask about the toplevel.

:- public([help/0]).

%! help: says how to use the toplevel.
help :-
    forall(help_line(Line), (write(Line), nl)).

help_line('Type a goal and end it with a period. It may take several lines.').
help_line('').
help_line('After an answer:').
help_line('  ; or Space         look for another').
help_line('  . or Enter         stop').
help_line('').
help_line('Goals:').
help_line('  consult(\'a.pl\').   load a file').
help_line('  make.              load the files that have changed again').
help_line('  listing(name).     show the clauses of a predicate').
help_line('  help(name).        say what a built-in predicate does').
help_line('  halt.              leave').
help_line('').
help_line('Keys:').
help_line('  Tab                complete the name of a predicate, or of a file inside quotes').
help_line('  Up, Down, Ctrl-R   recall earlier goals').
help_line('  Ctrl-C             stop the running goal, or drop the one being typed').
help_line('  Ctrl-D             leave').
