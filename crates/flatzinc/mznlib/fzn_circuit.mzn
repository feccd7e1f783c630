include "conche_predicates.mzn";

predicate fzn_circuit(array[int] of var int: xs) =
  conche_circuit(xs, conche_first(index_set(xs)));
