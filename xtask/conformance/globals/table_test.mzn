include "table.mzn";

predicate global(array[int] of var int: x, var int: y) =
  table(array1d(x), array2d(1..3, 1..length(x), [(row + k) mod 3 + 1 | row in 1..3, k in 1..length(x)]));

test plain(array[int] of int: x, int: y) =
  exists(row in 1..3)(forall(i in index_set(x))(x[i] = (row + rank(i)) mod 3 + 1));
