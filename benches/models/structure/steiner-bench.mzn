% sizes: 16 160
% A lightest tree that joins four nodes of a grid.
include "steiner.mzn";
include "grid.mzn";
constraint steiner(size, m, from, to, w, ns, es, total) /\ forall(v in terminals)(ns[v]);
solve minimize total;
