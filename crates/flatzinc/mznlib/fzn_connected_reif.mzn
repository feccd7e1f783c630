include "conche_graphs.mzn";

predicate fzn_connected_reif(
  array[int] of int: from, array[int] of int: to, array[int] of var bool: ns, array[int] of var bool: es,
  var bool: holds
) =
  holds <-> conche_connected(0, from, to, conche_first(index_set(ns)), ns, es);
