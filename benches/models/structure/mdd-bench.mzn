% sizes: 15 150
% A word of a decision diagram, with no value twice in a row.
include "mdd.mzn";
include "ladder.mzn";
constraint mdd(x, size, level, 3 * size, from, label, to) /\ forall(i in 2..n)(x[i] != x[i - 1]);
solve satisfy;
