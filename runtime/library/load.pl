% Loading files and running their directives. Reading and storing clauses is in src/loader/.
%
% A source is file(Name, Path) or text(Name, Text), where Name is what diagnostics show.

:- public([consult/1, reconsult/1, ensure_loaded/1, load_files/1, load_files/2, use_module/1, use_module/2,
           reexport/1, reexport/2, unload_file/1, make/0, (initialization)/1, (initialization)/2,
           prolog_load_context/2, source_file/1, source_file/2, exists_source/1, style_check/1, '.'/2]).
:- meta_predicate((consult(:), reconsult(:), ensure_loaded(:), load_files(:), load_files(:, +), use_module(:),
                   use_module(:, +), reexport(:), reexport(:, +), initialization(0), initialization(0, +),
                   source_file(:, ?), [:|+])).

% What the host calls. The initialization goals wait for '$initialize' or '$start'.

'$load_file'(Path, Options) :-
    (   '$find_given'(Path, Source)
    ->  load_for_host(Source, Options)
    ;   '$load_error'(error(existence_error(source_sink, Path), _))
    ).

'$load_text'(Name, Text, Options) :- load_for_host(text(Name, Text), Options).

load_for_host(Source, Options) :- reporting(load_source(Source, user, Options)).

% Fails, leaving a diagnostic, if a goal does.
'$initialize' :-
    '$take_deferred'(0, false, Goals),
    forall(member(Goal, Goals), ( '$program_begins', run_deferred(Goal) )).

% Runs a program for which no goal was given.
'$start'(_) :-
    '$take_deferred'(0, true, Mains),
    '$deferred_count'(Count),
    '$initialize',
    (   last(Mains, Tag-Main) -> main_goal(Main, Goal), '$program_begins', run_deferred(Tag-Goal)
    ;   Count =:= 0, current_predicate(user:main/0) -> '$program_begins', once(user:main)
    ;   true
    ).

% A script's main/1 takes its arguments.
main_goal(Main, Goal) :-
    (   Main = Module:main, \+ current_predicate(Module:main/0), current_predicate(Module:main/1)
    ->  current_prolog_flag(argv, Words),
        ( Words = [_|Arguments] -> true ; Arguments = [] ),
        Goal = Module:main(Arguments)
    ;   Goal = Main
    ).

run_deferred(Tag-Goal) :- ( call(Goal) -> true ; '$deferred_fault'(Tag, failed), fail ).

'$query'(Goal, Bindings) :-
    prepare_goal(Goal, user, Bindings, Prepared), '$program_begins',
    ( '$is_proving' -> '$answers_once'(Goal, '$library':'$explain'(Prepared, Bindings)) ; '$answers_once'(Goal, Prepared) ).

prepare_goal(Goal, Module, Bindings, Prepared) :-
    '$tie_query'(Goal, Bindings, Tied),
    '$reflect_query'(Module:Tied, Bindings, Prepared).

% What programs call.

%! consult(:Files): loads each file, in place of what it gave before. `user` stands for standard input.
consult(Files) :- load_files(Files, []).

%! reconsult(:Files): the same as `consult/1`.
reconsult(Files) :- load_files(Files, []).

%! '.'(+File, +Files): a list as a goal is the same as `consult([File|Files])`.
[Module:File|Files] :- load_files(Module:[File|Files], []).

%! ensure_loaded(:Files): loads each file unless it has been loaded, and imports all that it exports.
ensure_loaded(Files) :- load_files(Files, [if(not_loaded)]).

%! use_module(:Files): the same as `ensure_loaded/1`.
use_module(Files) :- load_files(Files, [if(not_loaded)]).

%! use_module(:File, +Imports): imports only a list of `Name/Arity` and `as(Name/Arity, NewName)`, or all `except(List)`.
use_module(File, Imports) :- load_files(File, [if(not_loaded), imports(Imports)]).

%! reexport(:Files): like `use_module/1`, and exports what it imports.
reexport(Files) :- load_files(Files, [if(not_loaded), reexport(true)]).

%! reexport(:File, +Imports): like `use_module/2`, and exports what it imports.
reexport(File, Imports) :- load_files(File, [if(not_loaded), imports(Imports), reexport(true)]).

%! load_files(:Files): the same as `consult/1`.
load_files(Files) :- load_files(Files, []).

%! load_files(:Files, +Options): loads with the options `if(not_loaded)`, `imports(List)`, `reexport(true)` and `dialect(D)`.
load_files(Qualified, Options) :-
    strip_module(Qualified, Module, Files),
    must_be(acyclic, Files), must_be(nonvar, Files), must_be(list, Options),
    (   ( Files == [] ; Files = [First|_], \+ integer(First) )
    ->  must_be(list, Files),
        forall(member(File, Files), load_files(Module:File, Options))
    ;   source_for(Files, Source),
        load_for_program(Source, Module, Options)
    ).

% Within another load, the initialization goals wait for that one.
load_for_program(Source, Module, Options) :-
    '$deferred_count'(Earlier),
    load_source(Source, Module, Options),
    (   '$load_context'(_) -> true
    ;   '$take_deferred'(Earlier, true, _),
        '$take_deferred'(Earlier, false, Goals),
        forall(member(Tag-Goal, Goals), ignore(catch(run_deferred(Tag-Goal), Ball, '$deferred_fault'(Tag, raised(Ball)))))
    ).

%! make: loads again each file that has changed since it was loaded.
make :-
    '$changed_files'(Files),
    forall(member(Module-Dialect-Source, Files), load_for_program(Source, Module, [dialect(Dialect)])).

%! unload_file(+File): removes the clauses that the file gave.
unload_file(File) :- source_for(File, Source), ( Source == built_in -> true ; '$unload'(Source) ).

%! exists_source(+File): there is such a file or library to load.
exists_source(File) :- must_be(acyclic, File), find_source(File, _).

source_for(File, Source) :-
    must_be(acyclic, File),
    (   File == user
    ->  read_stream_to_codes(user_input, Codes), atom_codes(Text, Codes), Source = text(user, Text)
    ;   find_source(File, Found) -> Source = Found
    ;   existence_error(source_sink, File)
    ).

find_source(File, Source) :-
    (   compound(File), File =.. [Alias, Inner]
    ->  source_path(Inner, Path),
        (   Alias == library, '$find_library'(Path, Source)
        ;   current_predicate(user:file_search_path/2),
            user:file_search_path(Alias, Directory),
            source_path(Directory/Path, Whole),
            '$find_source'(Whole, Source)
        ), !
    ;   source_path(File, Path),
        '$find_source'(Path, Source)
    ).

source_path(Term, Path) :-
    must_be(nonvar, Term),
    (   Term = Directory/Name
    ->  source_path(Directory, Start), source_path(Name, End), atomic_list_concat([Start, /, End], Path)
    ;   atom(Term) -> Path = Term
    ;   is_list(Term) -> text_to_string(Term, Text), atom_string(Path, Text)
    ;   domain_error(source_sink, Term)
    ).

% A file that is being loaded already is not begun again, so files may name each other.
load_source(built_in, Module, Options) :- !,
    forall(( memberchk(imports(Wanted), Options), is_list(Wanted), member(as(Indicator, Name), Wanted) ),
           import_item(as(Indicator, Name), '$library', Module, [])).
load_source(file(Name, Path), _, _) :- '$open_image'(Name, Path, Terms), !, '$restore_all'(Terms).
load_source(Source, Module, Options) :-
    (   '$source_status'(Source, Status, _),
        ( Status == loading -> true ; memberchk(if(When), Options), When \== true )
    ->  true
    ;   ignore(memberchk(dialect(Dialect), Options)),
        setup_call_cleanup('$load_open'(Source, Module, Dialect), load_steps, '$load_close')
    ),
    (   '$source_status'(Source, _, Declared), Declared \== [], Declared \== Module
    ->  import_module(Declared, Module, Options)
    ;   true
    ).

% Backtracking frees what each step has built. An error in storing a clause, such as a lack of memory, ends the load.
load_steps :-
    repeat,
    catch('$load_next'(Step), error(Formal, _), ( '$load_error'(error(Formal, _)), Step = end(user, false) )),
    reporting(load_step(Step)),
    Step = end(_, _),
    !,
    reporting('$reflect_end_of_file'),
    '$load_check'.

reporting(Goal) :- catch(Goal, Ball, report_load_error(Ball)), !.

% The loader's own built-ins mean nothing to a user.
report_load_error(Ball) :-
    (   subsumes_term(error(_, context(_, _)), Ball),
        Ball = error(Formal, context(Culprit, Message)),
        strip_module(Culprit, _, Name/_), atom(Name), sub_atom(Name, 0, _, _, $)
    ->  '$load_error'(error(Formal, context(_, Message)))
    ;   '$load_error'(Ball)
    ).

load_step(true).
load_step(changes) :- ignore('$reflect_changes').
load_step(condition(Module, Goal, _)) :- ( call(Module:Goal) -> '$load_take_branch' ; true ).
load_step(directive(Module, Goal, Bindings)) :-
    (   run_directive(Goal, Module, Bindings) -> true
    ;   '$load_warning'('the directive failed')
    ).
load_step(expand(Module, Term, Bindings)) :-
    b_setval('$variable_names', Bindings),
    expand_terms(Module, Term, Terms),
    forall(( member(Each, Terms), Each \== end_of_file ),
           reporting(( '$load_term'(Each, Bindings, Step), load_step(Step) ))).
load_step(end(Module, IsExpanding)) :- ( IsExpanding == true -> load_step(expand(Module, end_of_file, [])) ; true ).

run_directive(Goal, _, _) :- var(Goal), !, instantiation_error(Goal).
run_directive(module(Name, Exports), _, _) :- !,
    '$load_module'(Name),
    must_be(list, Exports),
    forall(member(Export, Exports), reporting(export_item(Export, Name))).
run_directive(include(File), _, _) :- !,
    source_for(File, Source),
    ( Source == built_in -> true ; '$load_include'(Source) ).
run_directive(dialect(Dialect), _, _) :- !, '$load_dialect'(Dialect).
run_directive(encoding(Encoding), _, _) :- !, '$load_encoding'(Encoding).
run_directive(mode(_), Module, _) :- \+ current_predicate(Module:mode/1), !.   % advice to other systems' compilers
run_directive(Goal, Module, Bindings) :- prepare_goal(Goal, Module, Bindings, Prepared), call(Prepared).

export_item(Export, Module) :-
    (   nonvar(Export), Export = op(Priority, Type, Name)
    ->  op(Priority, Type, Name)
    ;   export(Module:Export)
    ).

import_module(From, Into, Options) :-
    '$module_exports'(From, Exports),
    option(imports(Wanted), Options, all),
    wanted_imports(Wanted, Exports, Imports),
    forall(member(Import, Imports), import_item(Import, From, Into, Options)).

wanted_imports(Wanted, Exports, Imports) :-
    (   Wanted == all -> Imports = Exports
    ;   nonvar(Wanted), Wanted = except(Excepted)
    ->  must_be(list, Excepted),
        findall(Name/Arity, ( member(Item, Excepted), import_parts(Item, Name/Arity, _) ), Left),
        subtract(Exports, Left, Kept),
        findall(as(Indicator, Name), member(as(Indicator, Name), Excepted), Imports, Kept)
    ;   must_be(list, Wanted),
        Imports = Wanted
    ).

import_parts(Item, Name/Arity, NewName) :-
    must_be(ground, Item),
    ( Item = as(Indicator, NewName) -> true ; Indicator = Item, NewName = Name ),
    (   Indicator = Name/Arity -> true
    ;   Indicator = Name//Short -> must_be(integer, Short), Arity is Short + 2
    ;   type_error(predicate_indicator, Indicator)
    ).

% Operators are global, so there is nothing to import for one.
import_item(Item, _, _, _) :- subsumes_term(op(_, _, _), Item), !.
import_item(Item, From, Into, Options) :-
    import_parts(Item, Name/Arity, NewName),
    (   '$import'(Into, From, Name/Arity, NewName)
    ->  ( memberchk(reexport(true), Options) -> export(Into:NewName/Arity) ; true )
    ;   format(atom(Message), '~q is not imported from ~q, because ~q has its own', [NewName/Arity, From, Into]),
        '$load_warning'(Message)
    ).

%! initialization(:Goal): runs the goal once the program has been loaded.
initialization(Goal) :- initialization(Goal, after_load).

%! initialization(:Goal, +When): `after_load`, `now`, or `main` for the goal of a script.
initialization(Qualified, When) :-
    strip_module(Qualified, Module, Goal),
    must_be(callable, Goal), must_be(oneof([after_load, now, main]), When),
    ( When == main -> IsMain = true ; IsMain = false ),
    ( When \== now, '$defer'(Module:Goal, IsMain) -> true ; once(Module:Goal) ).

%! prolog_load_context(?Key, ?Value): the `module`, `source`, `file`, `directory`, `dialect`, `line` or `variable_names` of what is being loaded.
prolog_load_context(Key, Value) :-
    '$load_context'(Pairs),
    ( nb_current('$variable_names', Names) -> true ; Names = [] ),
    All = [variable_names-Names|Pairs],
    ( var(Key) -> member(Key-Value, All) ; memberchk(Key-Value, All) ).

%! source_file(?File): the absolute path of a loaded file.
source_file(File) :- '$source_files'(Files), ( var(File) -> member(File, Files) ; memberchk(File, Files) ).

%! source_file(:Head, ?File): the file that defines a predicate.
source_file(Head, File) :- predicate_property(Head, file(File)).

%! style_check(+Change): `-singleton` and `-discontiguous` turn a warning off for the rest of the file, and `+` on.
style_check(Change) :-
    must_be(nonvar, Change),
    (   Change = +Check -> '$load_style'(Check, true)
    ;   Change = -Check -> '$load_style'(Check, false)
    ;   domain_error(style_change, Change)
    ).
