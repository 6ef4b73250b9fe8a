:- meta_mode wide/2-[1,2], narrow/2-[1].
:- meta_mode ghost/1-[1].

wide(A, _) :- A.
narrow(A, B) :- A, B.
use :- wide(true, _).

%$ check --meta-modes
%! error: B is called, but is not in the declared mode of narrow/2
%! declared.pl:5:20
%! add 2 to its meta_mode declaration
%! declared.pl:6:19
%! it is in argument 2 of wide/2, which meta_mode declares to be called
%! meta_mode declares ghost/1, which is not defined
%x 1
%? meta_mode(wide/2-[3])
%! between(1,2)
