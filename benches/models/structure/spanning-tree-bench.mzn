% sizes: 16 160
% A minimum spanning tree of a grid.
include "weighted_spanning_tree.mzn";
include "grid.mzn";
constraint weighted_spanning_tree(size, m, from, to, w, es, total);
solve minimize total;
