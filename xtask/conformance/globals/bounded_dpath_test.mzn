include "bounded_path.mzn";
include "../graphs.mzn";

predicate global(array[int] of var int: x, var int: y) =
  if first = 1 then bounded_dpath(3, edge_count, tails, heads, weights, first, first + y, nodes(y), edges(x), y)
  else bounded_dpath(tails, heads, weights, first, first + y, nodes(y), edges(x), y) endif;

test plain(array[int] of int: x, int: y) =
  is_path(true, nodes(y), edges(x), first, first + y) /\ weight(edges(x)) = y;
