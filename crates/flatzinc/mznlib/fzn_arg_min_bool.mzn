include "conche_predicates.mzn";

predicate fzn_minimum_arg_bool(array[int] of var bool: xs, var int: idx) =
  conche_arg_min([bool2int(x) | x in xs], idx, conche_first(index_set(xs)));
