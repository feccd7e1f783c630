include "conche_predicates.mzn";

predicate fzn_partition_set(array[int] of var set of int: parts, set of int: whole) = conche_partition(parts, whole);
