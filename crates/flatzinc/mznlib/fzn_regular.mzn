include "conche_predicates.mzn";

predicate fzn_regular(array[int] of var int: xs, int: Q, int: S, array[int, int] of int: d, int: q0, set of int: F) =
  conche_regular(xs, 1, Q, array1d(d), q0, F);
