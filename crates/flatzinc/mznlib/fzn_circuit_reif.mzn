include "conche_predicates.mzn";

predicate fzn_circuit_reif(array[int] of var int: xs, var bool: holds) =
  holds <-> conche_circuit(xs, conche_first(index_set(xs)));
