include "among.mzn";

predicate global(array[int] of var int: x, var int: y) =
  among(y, x, {-1, 1, 3});

test plain(array[int] of int: x, int: y) =
  length([each | each in x where each in {-1, 1, 3}]) = y;
