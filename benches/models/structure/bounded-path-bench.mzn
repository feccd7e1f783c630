% sizes: 25 250
% A shortest path across a grid.
include "bounded_path.mzn";
include "grid.mzn";
constraint bounded_path(size, m, from, to, w, 1, size, ns, es, total);
solve minimize total;
