include "weighted_spanning_tree.mzn";
include "../graphs.mzn";

predicate global(array[int] of var int: x, var int: y) =
  d_weighted_spanning_tree(
    3, edge_count, [tail - first + 1 | tail in tails], [head - first + 1 | head in heads], weights,
    1, edges(x), y
  );

test plain(array[int] of int: x, int: y) =
  is_tree(true, all_nodes, edges(x), first) /\ weight(edges(x)) = y;
