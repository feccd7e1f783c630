include "regular_nfa.mzn";

% The last symbol but one is the second of the alphabet.
array[int] of set of int: targets = [{1}, {1, 2}, {1}, {3}, {3}, {3}, {}, {}, {}];

predicate global(array[int] of var int: x, var int: y) =
  if first = 1 then regular_nfa(x, 3, 3, array2d(1..3, 1..3, targets), 1, {3})
  else regular_nfa(x, 3, first..first + 2, array2d(1..3, first..first + 2, targets), 1, {3}) endif;

test plain(array[int] of int: x, int: y) =
  forall(each in x)(each in first..first + 2) /\ exists(i in index_set(x))(rank(i) = length(x) - 1 /\ x[i] = first + 1);
