include "conche_graphs.mzn";

predicate fzn_steiner_reif(
  int: N, int: E, array[int] of int: from, array[int] of int: to, array[int] of int: w, array[int] of var bool: ns,
  array[int] of var bool: es, var int: weight_bound, var bool: holds
) =
  holds <-> conche_steiner(0, from, to, 1, ns, es, w, weight_bound);
