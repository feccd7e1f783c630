include "count.mzn";

predicate global(array[int] of var int: x, var int: y) =
  count_leq(x, 1, y) /\ count_geq(x, 2, 1) /\ count_lt(x, 3, y - 2) /\ count_gt(x, y, 2);

test plain(array[int] of int: x, int: y) =
  y <= occurrences(x, 1) /\ 1 >= occurrences(x, 2) /\ y - 2 < occurrences(x, 3) /\ 2 > occurrences(x, y);
