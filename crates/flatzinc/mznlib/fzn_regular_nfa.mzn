include "conche_diagrams.mzn";

predicate fzn_regular_nfa(
  array[int] of var int: xs, int: Q, int: S, array[int, int] of set of int: d, int: q0, set of int: F
) =
  conche_diagram(
    xs, Q, q0, F,
    [q | q in 1..Q, s in 1..S, next in d[q, s]],
    [{s} | q in 1..Q, s in 1..S, next in d[q, s]],
    [next | q in 1..Q, s in 1..S, next in d[q, s]]
  );
