% Every fault of a file is reported with its place, and loading goes on.

lonely(Unused, Also).
apart(1).
broken(.
apart(2) :- true, 7.
between_them.
apart(3).
atom(mine).
42.
:- fail.
:- atom_length(_, _).
:- ensure_loaded(no_such_file).
:- include(faults).
:- endif.
:- if(true).

%$ run
%! singleton variables Unused, Also
%! faults.pl:3:8
%! faults.pl:5:8
%! faults.pl:6:19
%! the clauses of apart/1 are not together
%! faults.pl:8:1
%! cannot redefine the built-in atom/1
%! the head of a clause must be an atom or a compound term
%! the directive failed
%! instantiation error in atom_length/2
%! faults.pl:12:1
%! there is no file no_such_file
%! includes itself
%! this `:- endif` has no `:- if` before it
%! this `:- if` has no `:- endif`
