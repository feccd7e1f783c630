include "conche_predicates.mzn";

predicate fzn_disjunctive_strict(array[int] of var int: start, array[int] of var int: duration) =
  conche_disjunctive_strict(start, duration, [true | i in index_set(start)]);
