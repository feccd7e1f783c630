include "cumulative.mzn";

predicate global(array[int] of var int: x, var int: y) =
  cumulative(array1d(x), [duration(i, y) | i in index_set(x)], [[2, y, 9, 1][rank(i)] | i in index_set(x)], 3);

test plain(array[int] of int: x, int: y) =
  forall(t in x)(sum(i in index_set(x) where x[i] <= t /\ t < x[i] + duration(i, y))([2, y, 9, 1][rank(i)]) <= 3);
