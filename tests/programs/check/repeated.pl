% A variable that is several arguments takes the leftmost, unless another is in the mode anyway.
twice(G, G) :- G.
second(G, G) :- G.
second(_, G) :- G.

%$ check --meta-modes
%= twice/2 {1}
%= second/2 {2}
