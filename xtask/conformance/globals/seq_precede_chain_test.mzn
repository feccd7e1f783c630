include "seq_precede_chain.mzn";

predicate global(array[int] of var int: x, var int: y) =
  seq_precede_chain(x);

test plain(array[int] of int: x, int: y) =
  forall(j in index_set(x) where x[j] > 1)(exists(i in index_set(x))(i < j /\ x[i] = x[j] - 1));
