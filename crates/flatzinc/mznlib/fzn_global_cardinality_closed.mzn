include "conche_predicates.mzn";

predicate fzn_global_cardinality_closed(
  array[int] of var int: xs, array[int] of int: cover, array[int] of var int: count
) =
  conche_cardinality_closed(xs, cover, count);
