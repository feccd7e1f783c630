include "conche_predicates.mzn";

predicate fzn_value_precede_chain_int(array[int] of int: order, array[int] of var int: xs) =
  conche_value_precede_chain(order, xs);
