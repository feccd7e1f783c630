% sizes: 15 150
% A word of a diagram whose labels overlap, with no value twice in a row.
include "mdd_nondet.mzn";
include "ladder.mzn";
constraint mdd_nondet(x, size, level, 3 * size, from, [each union {2} | each in label], to);
constraint forall(i in 2..n)(x[i] != x[i - 1]);
solve satisfy;
