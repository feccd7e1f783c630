include "conche_graphs.mzn";
include "tree.mzn";

predicate fzn_steiner(
  int: N, int: E, array[int] of int: from, array[int] of int: to, array[int] of int: w, array[int] of var bool: ns,
  array[int] of var bool: es, var int: weight_bound
) =
  conche_steiner(0, from, to, 1, ns, es, w, weight_bound);
