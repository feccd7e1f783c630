include "conche_predicates.mzn";

predicate fzn_maximum_arg_int(array[int] of var int: xs, var int: idx) =
  conche_arg_max(xs, idx, conche_first(index_set(xs)));
