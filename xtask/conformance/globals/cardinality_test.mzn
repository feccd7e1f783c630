include "global_cardinality.mzn";

predicate global(array[int] of var int: x, var int: y) =
  global_cardinality(x, [1, 2, 1], [y, 1, y]) :: domain;

test plain(array[int] of int: x, int: y) =
  occurrences(x, 1) = y /\ occurrences(x, 2) = 1;
