include "conche_predicates.mzn";

predicate fzn_bin_packing_load(array[int] of var int: load, array[int] of var int: bin, array[int] of int: weight) =
  conche_bin_packing(bin, conche_first(index_set(load)), weight, load);
