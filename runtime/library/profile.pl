% The profiler, for one goal.

:- public([profile/1]).
:- meta_predicate(profile(0)).

%! profile(:Goal): runs a goal once, and then shows where its time and memory went, however it ended.
profile(Goal) :-
    (   '$start_profile'
    ->  '$recompile',
        call_cleanup(profiled(Goal), ( '$print_profile', '$recompile' ))
    ;   once(Goal)
    ).

profiled(Goal) :- once(Goal).
