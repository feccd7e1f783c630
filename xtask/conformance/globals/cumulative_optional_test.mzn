include "cumulative_opt.mzn";

predicate global(array[int] of var int: x, var int: y) =
  cumulative([if x[i] = 3 then <> else x[i] endif | i in index_set(x)], [2 | each in x], [1 | each in x], y);

test plain(array[int] of int: x, int: y) =
  forall(t in x)(length([s | s in x where s != 3 /\ s <= t /\ t < s + 2]) <= y);
