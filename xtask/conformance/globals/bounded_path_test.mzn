include "bounded_path.mzn";
include "../graphs.mzn";

predicate global(array[int] of var int: x, var int: y) =
  if first = 1 then bounded_path(3, edge_count, tails, heads, weights, first, first + y, nodes(y), edges(x), y)
  else bounded_path(tails, heads, weights, first, first + y, nodes(y), edges(x), y) endif;

test plain(array[int] of int: x, int: y) =
  is_path(false, nodes(y), edges(x), first, first + y) /\ weight(edges(x)) = y;
