include "arg_max.mzn";

predicate global(array[int] of var int: x, var int: y) =
  if length(x) = 0 then false else maximum_arg(x, y) endif;

test plain(array[int] of int: x, int: y) =
  exists(k in index_set(x))(k = y /\ forall(i in index_set(x))(x[i] + (i < k) <= x[k]));
