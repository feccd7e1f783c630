include "global_cardinality_closed.mzn";

% MiniZinc 2.6.4 rejects an empty array here, before any solver's hook.
predicate global(array[int] of var int: x, var int: y) =
  if length(x) = 0 then false
  else global_cardinality_closed(x, [1, 2, 1], [0, 0, 1], [2, 2, 3]) :: domain endif;

test plain(array[int] of int: x, int: y) =
  occurrences(x, 1) in 1..2 /\ occurrences(x, 2) <= 2 /\ forall(each in x)(each in 1..2);
