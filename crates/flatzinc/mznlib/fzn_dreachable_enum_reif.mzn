include "conche_graphs.mzn";

predicate fzn_dreachable_reif(
  array[int] of int: from, array[int] of int: to, var int: root, array[int] of var bool: ns,
  array[int] of var bool: es, var bool: holds
) =
  holds <-> conche_reachable(1, from, to, conche_first(index_set(ns)), ns, es, root);
