include "conche_graphs.mzn";

predicate fzn_bounded_dpath_reif(
  array[int] of int: from, array[int] of int: to, array[int] of int: w, var int: source, var int: sink,
  array[int] of var bool: ns, array[int] of var bool: es, var int: weight_bound, var bool: holds
) =
  holds <-> conche_bounded_path(1, from, to, conche_first(index_set(ns)), ns, es, source, sink, w, weight_bound);
