include "conche_predicates.mzn";

predicate fzn_all_different_int(array[int] of var int: xs) =
  conche_all_different(xs);
