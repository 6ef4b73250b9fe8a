% Time and memory used.

:- public([statistics/0, statistics/2, time/1]).
:- meta_predicate(time(0)).

%! statistics(+Key, -Value): one of the [statistics](library.md#statistics).
statistics(Key, Value) :-
    must_be(atom, Key),
    ( statistic_value(Key, Found) -> Value = Found ; domain_error(statistics_key, Key) ).

statistic_value(Key, [Total, Lap]) :-
    clock_of(Key, Clock, PerSecond),
    '$statistic'(Clock, Seconds),
    Total is truncate(Seconds * PerSecond),
    store_name('$clock ', Key, Name), stored_count(Name, Last), nb_setval(Name, Total),
    Lap is max(0, Total - Last).
statistic_value(Key, [Used, Free]) :- area_of(Key, Area), '$statistic'(Area, Used), '$statistic'(free, Free).
statistic_value(memory, [Used, Free]) :-
    '$statistic'(stack, Stacks), '$statistic'(heapused, Other), Used is Stacks + Other, '$statistic'(free, Free).
statistic_value(garbage_collection, [Count, Bytes, Milliseconds]) :-
    '$statistic'(collections, Count), '$statistic'(collected, Bytes), '$statistic'(collection_time, Seconds),
    Milliseconds is truncate(Seconds * 1000).
statistic_value(Key, Value) :- \+ memberchk(Key, [free, elapsed, collection_time]), '$statistic'(Key, Value).

clock_of(runtime, cputime, 1000).
clock_of(cpu_time, cputime, 1000).
clock_of(user_time, cputime, 1000).
clock_of(total_runtime, cputime, 1000).
clock_of(walltime, elapsed, 1000).
clock_of(real_time, elapsed, 1000).

area_of(global_stack, globalused).
area_of(local_stack, localused).
area_of(trail_stack, trailused).
area_of(program, heapused).

%! statistics: prints the time and memory used on standard error.
statistics :-
    '$statistic'(cputime, Cpu), '$statistic'(elapsed, Elapsed),
    format(user_error, '% ~3f s of CPU time in ~3f s~n', [Cpu, Elapsed]),
    forall(area_of(Name, Area), ( '$statistic'(Area, Bytes), format(user_error, '% ~w: ~D bytes~n', [Name, Bytes]) )),
    statistics(garbage_collection, Collections),
    format(user_error, '% ~D collections freed ~D bytes in ~D ms~n', Collections).

%! time(:Goal): runs a goal, and prints on standard error the time that each answer, the failure or the error took.
time(Goal) :-
    Start = clocks(0, 0),
    restart_clocks(Start),
    (   catch(call_cleanup(Goal, Done = true), Error, ( report_time(Start), throw(Error) )),
        report_time(Start),
        ( Done == true -> ! ; ( true ; restart_clocks(Start), fail ) )
    ;   report_time(Start), fail
    ).

restart_clocks(Start) :-
    '$statistic'(cputime, Cpu), nb_setarg(1, Start, Cpu),
    '$statistic'(elapsed, Elapsed), nb_setarg(2, Start, Elapsed).

report_time(clocks(CpuBefore, ElapsedBefore)) :-
    '$statistic'(cputime, CpuNow), Cpu is CpuNow - CpuBefore,
    '$statistic'(elapsed, ElapsedNow), Elapsed is ElapsedNow - ElapsedBefore,
    format(user_error, '% ~3f s of CPU time in ~3f s~n', [Cpu, Elapsed]).
