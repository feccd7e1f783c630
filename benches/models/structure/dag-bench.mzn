% sizes: 64 640
% Each edge of a grid gets a direction, so that no cycle forms.
include "dag.mzn";
include "grid.mzn";
constraint dag(from ++ to, to ++ from, [true | v in 1..size], es ++ [not es[e] | e in 1..m]);
constraint forall(e in 1..m where e mod 3 = 0)(es[e] != es[e - 1]);
solve satisfy;
