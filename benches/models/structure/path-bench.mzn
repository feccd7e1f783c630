% sizes: 25 250
% A path across a grid, by way of another corner.
include "path.mzn";
include "grid.mzn";
constraint path(from, to, 1, size, ns, es) /\ ns[side];
solve satisfy;
