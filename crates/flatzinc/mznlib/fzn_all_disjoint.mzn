include "conche_predicates.mzn";

predicate fzn_all_disjoint(array[int] of var set of int: xs) = conche_all_disjoint(xs);
