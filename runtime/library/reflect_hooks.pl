% What the loader and the database call to keep reflection in step with the program.

'$reflect_changes'.

'$reflect_end_of_file'.

'$reflect_unknown'(_) :- fail.

'$reflect_query'(Goal, _, Goal).
