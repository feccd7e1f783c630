include "conche_predicates.mzn";

predicate fzn_regular_set(
  array[int] of var int: xs, int: Q, set of int: S, array[int, int] of int: d, int: q0, set of int: F
) =
  conche_regular(xs, conche_first(S), Q, array1d(d), q0, F);

% MiniZinc 2.10 declares this old name whenever the file is overridden, and rejects it without a body.
predicate fzn_regular(
  array[int] of var int: xs, int: Q, set of int: S, array[int, int] of int: d, int: q0, set of int: F
) =
  fzn_regular_set(xs, Q, S, d, q0, F);
