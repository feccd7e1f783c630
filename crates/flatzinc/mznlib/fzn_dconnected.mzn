include "conche_graphs.mzn";
include "reachable.mzn";

predicate fzn_dconnected(
  array[int] of int: from, array[int] of int: to, array[int] of var bool: ns, array[int] of var bool: es
) =
  conche_connected(1, from, to, conche_first(index_set(ns)), ns, es);
