include "diffn_k.mzn";

% Two axes have a propagator, and three do not.
set of int: Axes = first..if first = 1 then 2 else first + 2 endif;

predicate global(array[int] of var int: x, var int: y) =
  diffn_k(
    array2d(Indices, Axes, [if axis = first then x[i] else rank(i) mod 2 endif | i in Indices, axis in Axes]),
    array2d(Indices, Axes, [if axis = first then duration(i, y) else 2 endif | i in Indices, axis in Axes])
  );

test plain(array[int] of int: x, int: y) =
  forall(i, j in Indices where i < j)(x[i] + duration(i, y) <= x[j] \/ x[j] + duration(j, y) <= x[i]);
