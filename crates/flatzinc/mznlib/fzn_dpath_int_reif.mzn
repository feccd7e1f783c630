include "conche_graphs.mzn";

predicate fzn_dpath_reif(
  int: N, int: E, array[int] of int: from, array[int] of int: to, var int: source, var int: sink,
  array[int] of var bool: ns, array[int] of var bool: es, var bool: holds
) =
  holds <-> conche_path(1, from, to, 1, ns, es, source, sink);
