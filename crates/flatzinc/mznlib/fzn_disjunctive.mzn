include "conche_predicates.mzn";

predicate fzn_disjunctive(array[int] of var int: start, array[int] of var int: duration) =
  conche_disjunctive(start, duration, [true | i in index_set(start)]);
