include "value_precede.mzn";

predicate global(array[int] of var int: x, var int: y) =
  value_precede(1, 2, x);

test plain(array[int] of int: x, int: y) =
  forall(j in index_set(x) where x[j] = 2)(exists(i in index_set(x))(i < j /\ x[i] = 1));
