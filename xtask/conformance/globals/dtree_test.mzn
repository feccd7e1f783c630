include "tree.mzn";
include "../graphs.mzn";

predicate global(array[int] of var int: x, var int: y) =
  if first = 1 then dtree(3, edge_count, tails, heads, first + y, nodes(y), edges(x))
  else dtree(tails, heads, first + y, nodes(y), edges(x)) endif;

test plain(array[int] of int: x, int: y) =
  is_tree(true, nodes(y), edges(x), first + y);
