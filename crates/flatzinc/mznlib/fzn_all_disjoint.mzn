include "conche_predicates.mzn";

predicate fzn_all_disjoint(array[int] of var set of int: sets) = conche_all_disjoint(sets);
