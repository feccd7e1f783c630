% sizes: 25 250
% A corner of a directed grid reaches three other nodes.
include "reachable.mzn";
include "grid.mzn";
constraint dreachable(from, to, 1, ns, es) /\ forall(v in terminals)(ns[v]);
solve satisfy;
