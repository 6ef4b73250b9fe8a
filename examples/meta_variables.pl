% Variables as goals, and the proof that none of them is called unbound.

otherwise(Goal, _) :- Goal, !.
otherwise(_, Fallback) :- Fallback.

first_of(A, B, C) :- otherwise(A, otherwise(B, C)).

in_stock(tea, 0).
in_stock(cocoa, 4).

served(Drink) :- in_stock(Drink, Count), Count > 0.

drink(Drink) :- first_of(( Drink = tea, served(tea) ), ( Drink = cocoa, served(cocoa) ), Drink = water).

%? drink(Drink)
%= Drink = cocoa

% The arguments that must be goals by the time of the call:
%$ check --meta-modes
%= otherwise/2 {1,2}
%= first_of/3 {1,2,3}
