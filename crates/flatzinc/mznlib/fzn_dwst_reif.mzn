include "conche_graphs.mzn";

predicate fzn_dwst_reif(
  int: N, int: E, array[int] of int: from, array[int] of int: to, array[int] of int: w, var int: root,
  array[int] of var bool: es, var int: weight_bound, var bool: holds
) =
  holds <-> conche_rooted_steiner(1, from, to, 1, [true | node in 1..N], es, root, w, weight_bound);
