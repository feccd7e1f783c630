include "conche_predicates.mzn";

% `xs` are different columns of `weights`, and `total` is the sum of each `weights[i, xs[i]]`. Only Conche has it.
predicate min_weight_assignment(array[int] of var int: xs, array[int, int] of int: weights, var int: total) =
  assert(index_set(xs) = index_set_1of2(weights), "min_weight_assignment: each variable needs one row of weights") /\
  conche_assignment(xs, conche_first(index_set_2of2(weights)), array1d(weights), total);
