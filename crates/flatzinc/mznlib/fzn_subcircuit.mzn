include "conche_predicates.mzn";

predicate fzn_subcircuit(array[int] of var int: xs) =
  conche_subcircuit(xs, conche_first(index_set(xs)));
