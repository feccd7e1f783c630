include "conche_diagrams.mzn";

predicate fzn_regular_nfa_set_reif(
  array[int] of var int: xs, int: Q, set of int: S, array[int, int] of set of int: d, int: q0, set of int: F,
  var bool: holds
) =
  holds <-> conche_diagram(
    xs, Q, q0, F,
    [q | q in 1..Q, s in S, next in d[q, s]],
    [{s} | q in 1..Q, s in S, next in d[q, s]],
    [next | q in 1..Q, s in S, next in d[q, s]]
  );

% The name that MiniZinc 2.6.4 calls.
predicate fzn_regular_nfa_reif(
  array[int] of var int: xs, int: Q, set of int: S, array[int, int] of set of int: d, int: q0, set of int: F,
  var bool: holds
) =
  fzn_regular_nfa_set_reif(xs, Q, S, d, q0, F, holds);
