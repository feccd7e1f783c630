include "disjunctive_strict.mzn";

predicate global(array[int] of var int: x, var int: y) =
  disjunctive_strict(array1d(x), [duration(i, y) | i in index_set(x)]);

test plain(array[int] of int: x, int: y) =
  forall(i, j in index_set(x) where i < j)(x[i] + duration(i, y) <= x[j] \/ x[j] + duration(j, y) <= x[i]);
