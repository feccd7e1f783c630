include "cost_regular.mzn";

predicate global(array[int] of var int: x, var int: y) =
  cost_regular(x, 2, 3, [| 1, 2, 1 | 1, 0, 1 |], 1, {1}, [| 0, 2, 1 | -1, 0, 0 |], y);

test plain(array[int] of int: x, int: y) =
  forall(i in index_set(x))(x[i] in {1, 3} \/ x[i] = 2 /\ exists(j in index_set(x))(j = i + 1 /\ x[j] != 2)) /\
  y = 2 * occurrences(x, 2) + occurrences(x, 3) - sum(i, j in index_set(x) where j = i + 1)(x[i] = 2);
