include "conche_diagrams.mzn";

predicate fzn_cost_regular_reif(
  array[int] of var int: xs, int: Q, int: S, array[int, int] of int: d, int: q0, set of int: F,
  array[int, int] of int: cost, var int: total_cost, var bool: holds
) =
  holds <-> conche_cost_diagram(
    xs, Q, q0, F,
    [q | q in 1..Q, s in 1..S where d[q, s] != 0],
    [{s} | q in 1..Q, s in 1..S where d[q, s] != 0],
    [d[q, s] | q in 1..Q, s in 1..S where d[q, s] != 0],
    [cost[q, s] | q in 1..Q, s in 1..S where d[q, s] != 0], total_cost
  );
