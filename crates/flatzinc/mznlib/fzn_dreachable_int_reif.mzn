include "conche_graphs.mzn";

predicate fzn_dreachable_reif(
  int: N, int: E, array[int] of int: from, array[int] of int: to, var int: root, array[int] of var bool: ns,
  array[int] of var bool: es, var bool: holds
) =
  holds <-> conche_reachable(1, from, to, 1, ns, es, root);
