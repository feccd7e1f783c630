include "increasing.mzn";

predicate global(array[int] of var int: x, var int: y) =
  increasing(x);

test plain(array[int] of int: x, int: y) =
  forall(i, j in index_set(x) where i < j)(x[i] <= x[j]);
