include "connected.mzn";
include "../graphs.mzn";

predicate global(array[int] of var int: x, var int: y) =
  connected(tails, heads, nodes(y), edges(x));

test plain(array[int] of int: x, int: y) =
  exists(root in Nodes)(is_root(false, nodes(y), edges(x), root));
