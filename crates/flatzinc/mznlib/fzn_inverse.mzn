include "conche_predicates.mzn";

predicate fzn_inverse(array[int] of var int: f, array[int] of var int: invf) =
  conche_inverse(f, conche_first(index_set(invf)), invf, conche_first(index_set(f)));
