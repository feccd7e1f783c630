include "subcircuit.mzn";

predicate global(array[int] of var int: x, var int: y) =
  subcircuit(x);

test plain(array[int] of int: x, int: y) =
  if forall(i in index_set(x))(occurrences(x, i) = 1) then
    forall(i, j in index_set(x) where x[i] != i /\ x[j] != j)(j in {x[i], x[x[i]], x[x[x[i]]], x[x[x[x[i]]]]})
  else false endif;
