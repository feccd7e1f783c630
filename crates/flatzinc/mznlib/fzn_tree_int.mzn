include "conche_graphs.mzn";
include "subgraph.mzn";

predicate fzn_tree(
  int: N, int: E, array[int] of int: from, array[int] of int: to, var int: root, array[int] of var bool: ns,
  array[int] of var bool: es
) =
  conche_tree(0, from, to, 1, ns, es, root);
