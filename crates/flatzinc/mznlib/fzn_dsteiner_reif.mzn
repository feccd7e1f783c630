include "conche_graphs.mzn";

predicate fzn_dsteiner_reif(
  int: N, int: E, array[int] of int: from, array[int] of int: to, array[int] of int: w, var int: root,
  array[int] of var bool: ns, array[int] of var bool: es, var int: weight_bound, var bool: holds
) =
  holds <-> conche_rooted_steiner(1, from, to, 1, ns, es, root, w, weight_bound);
