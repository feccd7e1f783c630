include "conche_predicates.mzn";

predicate fzn_among(var int: n, array[int] of var int: xs, set of int: values) =
  conche_among(xs, values, n);
