include "conche_predicates.mzn";

predicate fzn_value_precede_chain_int_reif(array[int] of int: order, array[int] of var int: xs, var bool: holds) =
  holds <-> conche_value_precede_chain(order, xs);
