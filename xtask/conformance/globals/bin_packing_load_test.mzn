include "bin_packing_load.mzn";

% MiniZinc 2.6.4 rejects an empty array here, before any solver's hook.
predicate global(array[int] of var int: x, var int: y) =
  if length(x) = 0 then y = 0
  else bin_packing_load(array1d(2..3, [y, sum([rank(i) mod 3 | i in index_set(x)]) - y]), array1d(x), [rank(i) mod 3 | i in index_set(x)]) endif;

test plain(array[int] of int: x, int: y) =
  forall(b in x)(b in 2..3) /\ sum(i in index_set(x) where x[i] = 2)(rank(i) mod 3) = y;
