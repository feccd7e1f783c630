include "reachable.mzn";
include "../graphs.mzn";

predicate global(array[int] of var int: x, var int: y) =
  if first = 1 then dreachable(3, edge_count, tails, heads, first + y, nodes(y), edges(x))
  else dreachable(tails, heads, first + y, nodes(y), edges(x)) endif;

test plain(array[int] of int: x, int: y) =
  is_root(true, nodes(y), edges(x), first + y);
