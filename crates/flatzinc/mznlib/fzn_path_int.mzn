include "conche_graphs.mzn";
include "tree.mzn";
include "subgraph.mzn";

predicate fzn_path(
  int: N, int: E, array[int] of int: from, array[int] of int: to, var int: source, var int: sink,
  array[int] of var bool: ns, array[int] of var bool: es
) =
  conche_path(0, from, to, 1, ns, es, source, sink);
