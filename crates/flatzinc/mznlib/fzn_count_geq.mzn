include "conche_predicates.mzn";

% The relation in the name has `n` on its left and the count on its right.
predicate fzn_count_geq(array[int] of var int: xs, var int: value, var int: n) =
  conche_count_at_most(xs, value, n);
