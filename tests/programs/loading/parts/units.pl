:- module(units, [scale/1, label/1]).
:- use_module(geometry).

scale(2).
label(square).
