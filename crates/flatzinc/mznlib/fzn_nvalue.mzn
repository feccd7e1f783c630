include "conche_predicates.mzn";

predicate fzn_nvalue(var int: n, array[int] of var int: xs) =
  conche_n_value(xs, n);
