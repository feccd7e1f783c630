include "global_cardinality.mzn";

% MiniZinc 2.6.4 rejects an empty array here, before any solver's hook.
predicate global(array[int] of var int: x, var int: y) =
  if length(x) = 0 then false
  else global_cardinality(x, [1, 3], [1, 0], [2, 1]) endif;

test plain(array[int] of int: x, int: y) =
  occurrences(x, 1) in 1..2 /\ occurrences(x, 3) <= 1;
