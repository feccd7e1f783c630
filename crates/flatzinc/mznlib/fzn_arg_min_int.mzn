include "conche_predicates.mzn";

predicate fzn_minimum_arg_int(array[int] of var int: xs, var int: idx) =
  conche_arg_min(xs, idx, conche_first(index_set(xs)));
