include "conche_predicates.mzn";

predicate fzn_seq_precede_chain_int(array[int] of var int: xs) =
  conche_seq_precede_chain(xs);
