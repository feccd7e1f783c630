include "conche_graphs.mzn";
include "subgraph.mzn";

predicate fzn_dtree(
  array[int] of int: from, array[int] of int: to, var int: root, array[int] of var bool: ns, array[int] of var bool: es
) =
  conche_tree(1, from, to, conche_first(index_set(ns)), ns, es, root);
