include "conche_predicates.mzn";

predicate fzn_cumulative(
  array[int] of var int: start, array[int] of var int: duration, array[int] of var int: resource, var int: capacity
) =
  conche_cumulative(start, duration, [true | i in index_set(start)], resource, capacity);
