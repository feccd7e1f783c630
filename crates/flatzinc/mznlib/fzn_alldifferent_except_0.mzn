include "conche_predicates.mzn";

predicate fzn_alldifferent_except_0(array[int] of var int: xs) =
  conche_all_different_except(xs, {0});
