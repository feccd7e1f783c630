include "reachable.mzn";
include "../graphs.mzn";

predicate global(array[int] of var int: x, var int: y) =
  if first = 1 then reachable(3, edge_count, tails, heads, first + y, nodes(y), edges(x))
  else reachable(tails, heads, first + y, nodes(y), edges(x)) endif;

test plain(array[int] of int: x, int: y) =
  is_root(false, nodes(y), edges(x), first + y);
