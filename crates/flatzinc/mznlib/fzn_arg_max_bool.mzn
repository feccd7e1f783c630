include "conche_predicates.mzn";

predicate fzn_maximum_arg_bool(array[int] of var bool: xs, var int: idx) =
  conche_arg_max([bool2int(x) | x in xs], idx, conche_first(index_set(xs)));
