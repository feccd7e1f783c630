include "global_cardinality_closed.mzn";

predicate global(array[int] of var int: x, var int: y) =
  global_cardinality_closed(x, [2, 1, 1], [length(x) - y, y, y]);

test plain(array[int] of int: x, int: y) =
  occurrences(x, 1) = y /\ forall(each in x)(each in 1..2);
