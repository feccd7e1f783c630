include "count.mzn";

predicate global(array[int] of var int: x, var int: y) =
  count_eq(x, y, 1) /\ count_neq(x, 3, y);

test plain(array[int] of int: x, int: y) =
  occurrences(x, y) = 1 /\ occurrences(x, 3) != y;
