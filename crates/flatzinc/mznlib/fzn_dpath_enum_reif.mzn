include "conche_graphs.mzn";

predicate fzn_dpath_reif(
  array[int] of int: from, array[int] of int: to, var int: source, var int: sink, array[int] of var bool: ns,
  array[int] of var bool: es, var bool: holds
) =
  holds <-> conche_path(1, from, to, conche_first(index_set(ns)), ns, es, source, sink);
