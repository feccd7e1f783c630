include "nvalue.mzn";

predicate global(array[int] of var int: x, var int: y) =
  nvalue(y, x);

test plain(array[int] of int: x, int: y) =
  card(array2set(x)) = y;
