include "regular.mzn";

predicate global(array[int] of var int: x, var int: y) =
  regular(array1d(x), 2, 3, [| 1, 2, 1 | 1, 0, 1 |], 1, {1});

test plain(array[int] of int: x, int: y) =
  forall(i in index_set(x))(x[i] in {1, 3} \/ x[i] = 2 /\ exists(j in index_set(x))(j = i + 1 /\ x[j] != 2));
