include "alternative.mzn";

% A start of 3 stands for a task that does not occur. The spanning task starts at `y`, and lasts 2.
predicate global(array[int] of var int: x, var int: y) =
  if length(x) = 0 then true
  else alternative(y, 2, [if x[i] = 3 then <> else x[i] endif | i in index_set(x)], [[2, 1, 2, 2][rank(i)] | i in index_set(x)]) endif;

test plain(array[int] of int: x, int: y) =
  length(x) = 0 \/ (occurrences(x, 3) = length(x) - 1 /\ forall(i in index_set(x) where x[i] != 3)(x[i] = y /\ rank(i) != 2));
