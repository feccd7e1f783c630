include "conche_graphs.mzn";

predicate fzn_tree(
  array[int] of int: from, array[int] of int: to, var int: root, array[int] of var bool: ns, array[int] of var bool: es
) =
  conche_tree(0, from, to, conche_first(index_set(ns)), ns, es, root);
