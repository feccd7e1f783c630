include "conche_predicates.mzn";

predicate fzn_partition_set(array[int] of var set of int: xs, set of int: universe) = conche_partition(xs, universe);
