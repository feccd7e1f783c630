include "disjunctive.mzn";

% MiniZinc 2.6.4 rejects an empty array here, before any solver's hook.
predicate global(array[int] of var int: x, var int: y) =
  if length(x) = 0 then true
  else disjunctive(array1d(x), [duration(i, y) | i in index_set(x)]) endif;

test plain(array[int] of int: x, int: y) =
  forall(i, j in index_set(x) where i < j)(
    duration(i, y) * duration(j, y) = 0 \/ x[i] + duration(i, y) <= x[j] \/ x[j] + duration(j, y) <= x[i]);
