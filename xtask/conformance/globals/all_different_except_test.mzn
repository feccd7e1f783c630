include "alldifferent_except.mzn";

predicate global(array[int] of var int: x, var int: y) =
  alldifferent_except(x, {1, 3});

test plain(array[int] of int: x, int: y) =
  forall(i, j in index_set(x) where i < j)(x[i] != x[j] \/ x[i] in {1, 3});
