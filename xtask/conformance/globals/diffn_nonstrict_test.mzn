include "diffn_nonstrict.mzn";

predicate global(array[int] of var int: x, var int: y) =
  diffn_nonstrict(array1d(x), [rank(i) mod 2 | i in index_set(x)], [duration(i, y) | i in index_set(x)], [2 | each in x]);

test plain(array[int] of int: x, int: y) =
  forall(i, j in index_set(x) where i < j)(
    duration(i, y) * duration(j, y) = 0 \/ x[i] + duration(i, y) <= x[j] \/ x[j] + duration(j, y) <= x[i]);
