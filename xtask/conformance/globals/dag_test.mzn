include "dag.mzn";
include "../graphs.mzn";

predicate global(array[int] of var int: x, var int: y) =
  dag(tails, heads, nodes(y), edges(x));

test plain(array[int] of int: x, int: y) =
  forall(e in 1..edge_count where edges(x)[e])(
    nodes(y)[heads[e]] /\ not leads(true, edges(x), heads[e], tails[e])
  );
