include "conche_predicates.mzn";

predicate fzn_bin_packing_capa(array[int] of int: capacity, array[int] of var int: bin, array[int] of int: weight) =
  let { array[int] of var int: load = [let { var 0..most: each } in each | most in capacity] } in
  conche_bin_packing(bin, conche_first(index_set(capacity)), weight, load);
