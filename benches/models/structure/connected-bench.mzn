% sizes: 16 160
% Four nodes of a grid are joined, around scattered holes.
include "connected.mzn";
include "grid.mzn";
constraint connected(from, to, ns, es) /\ forall(v in terminals)(ns[v]);
constraint forall(v in 1..size diff terminals where v mod side mod 3 = 2 /\ v div side mod 2 = 1)(not ns[v]);
solve satisfy;
