include "min_weight_assignment.mzn";

predicate global(array[int] of var int: x, var int: y) =
  min_weight_assignment(x, array2d(index_set(x), 0..3, [i * j mod 3 | i in index_set(x), j in 0..3]), y);

test plain(array[int] of int: x, int: y) =
  forall(each in x)(each in 0..3 /\ occurrences(x, each) = 1) /\ sum(i in index_set(x))(i * x[i] mod 3) = y;
