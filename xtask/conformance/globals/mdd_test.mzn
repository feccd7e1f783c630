include "mdd.mzn";

% A chain of nodes with two edges at each level. `y` is the first value of the word, so that it is never empty.
int: depth = length(places) + 1;
array[int] of int: sources = [level | level in 1..depth, side in 1..2];
array[int] of int: targets = [(level + 1) mod (depth + 1) | level in 1..depth, side in 1..2];
array[int] of set of int: labels = [label | level in 1..depth, label in [{-2, 0, 1}, {3, 1000000000000}]];

predicate global(array[int] of var int: x, var int: y) =
  mdd([y] ++ array1d(x), depth, [level | level in 1..depth], 2 * depth, sources, labels, targets);

test plain(array[int] of int: x, int: y) =
  y != 2 /\ forall(each in x)(each in {-2, 0, 1, 3, 1000000000000});
