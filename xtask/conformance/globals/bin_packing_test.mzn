include "bin_packing.mzn";

% MiniZinc 2.6.4 rejects an empty array here, before any solver's hook.
predicate global(array[int] of var int: x, var int: y) =
  if length(x) = 0 then true
  else bin_packing(2, array1d(x), [rank(i) mod 3 | i in index_set(x)]) endif;

test plain(array[int] of int: x, int: y) =
  forall(b in x)(sum(i in index_set(x) where x[i] = b)(rank(i) mod 3) <= 2);
