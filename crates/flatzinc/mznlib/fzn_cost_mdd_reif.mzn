include "conche_diagrams.mzn";

predicate fzn_cost_mdd_reif(
  array[int] of var int: xs, int: N, array[int] of int: level, int: E, array[int] of int: from,
  array[int] of set of int: label, array[int] of int: cost, array[int] of int: to, var int: total_cost, var bool: holds
) =
  holds <-> conche_cost_diagram(xs, N + 1, 1, {N + 1}, from, label, conche_terminal_last(to, N), cost, total_cost);
