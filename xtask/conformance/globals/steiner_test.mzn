include "steiner.mzn";
include "../graphs.mzn";

predicate global(array[int] of var int: x, var int: y) =
  steiner(
    3, edge_count, [tail - first + 1 | tail in tails], [head - first + 1 | head in heads], weights,
    array1d(nodes(y)), edges(x), y
  );

test plain(array[int] of int: x, int: y) =
  is_tree(false, nodes(y), edges(x), first) /\ weight(edges(x)) = y;
