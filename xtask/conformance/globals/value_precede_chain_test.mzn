include "value_precede_chain.mzn";

predicate global(array[int] of var int: x, var int: y) =
  value_precede_chain([3, 2, 1], x);

test plain(array[int] of int: x, int: y) =
  forall(j in index_set(x) where x[j] in 1..2)(exists(i in index_set(x))(i < j /\ x[i] = x[j] + 1));
