% What the tables in this folder share. Each case/1 is a goal that must succeed.

wrong_cases(Wrong) :- findall(Case-Why, ( case(Case), goes_wrong(Case, Why) ), Wrong).

goes_wrong(Case, Why) :- catch(( \+ Case, Why = failed ), Why, true).

% All the answers, in order.
gives(Template, Goal, Expected) :-
    findall(Template, Goal, Found),
    ( Found =@= Expected -> true ; throw(gave(Found)) ).

% One answer, with no choicepoint left.
det(Template, Goal, Expected) :-
    call_cleanup(Goal, Done = true),
    ( Done \== true -> throw(left_choicepoint) ; Template =@= Expected -> true ; throw(gave(Template)) ).

raises(Goal, Expected) :-
    catch(( Goal -> Found = success ; Found = failure ), error(Found, _), true),
    ( subsumes_term(Expected, Found) -> true ; throw(gave(Found)) ).
