include "regular.mzn";

predicate global(array[int] of var int: x, var int: y) =
  regular(array1d(x), 2, 0..2, array2d(1..2, 0..2, [1, 2, 1, 2, 1, 2]), 1, {1});

test plain(array[int] of int: x, int: y) =
  forall(each in x)(each in 0..2) /\ occurrences(x, 1) mod 2 = 0;
