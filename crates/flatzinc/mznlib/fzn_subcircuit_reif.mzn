include "conche_predicates.mzn";

predicate fzn_subcircuit_reif(array[int] of var int: xs, var bool: holds) =
  holds <-> conche_subcircuit(xs, conche_first(index_set(xs)));
