include "path.mzn";
include "../graphs.mzn";

predicate global(array[int] of var int: x, var int: y) =
  if first = 1 then dpath(3, edge_count, tails, heads, first + y, first, nodes(y), edges(x))
  else dpath(tails, heads, first + y, first, nodes(y), edges(x)) endif;

test plain(array[int] of int: x, int: y) =
  is_path(true, nodes(y), edges(x), first + y, first);
