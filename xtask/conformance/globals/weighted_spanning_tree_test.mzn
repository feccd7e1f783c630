include "weighted_spanning_tree.mzn";
include "../graphs.mzn";

predicate global(array[int] of var int: x, var int: y) =
  weighted_spanning_tree(
    3, edge_count, [tail - first + 1 | tail in tails], [head - first + 1 | head in heads], weights,
    edges(x), y
  );

test plain(array[int] of int: x, int: y) =
  is_tree(false, all_nodes, edges(x), first) /\ weight(edges(x)) = y;
