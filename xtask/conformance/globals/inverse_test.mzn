include "inverse.mzn";

predicate global(array[int] of var int: x, var int: y) =
  inverse(x, x);

test plain(array[int] of int: x, int: y) =
  forall(i in index_set(x))(exists(j in index_set(x))(x[i] = j /\ x[j] = i));
