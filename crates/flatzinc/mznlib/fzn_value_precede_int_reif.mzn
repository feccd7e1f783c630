include "conche_predicates.mzn";

predicate fzn_value_precede_int_reif(int: before, int: after, array[int] of var int: xs, var bool: holds) =
  holds <-> conche_value_precede_chain([before, after], xs);
