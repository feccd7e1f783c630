include "conche_diagrams.mzn";

predicate fzn_mdd(
  array[int] of var int: xs, int: N, array[int] of int: level, int: E, array[int] of int: from,
  array[int] of set of int: label, array[int] of int: to
) =
  conche_diagram(xs, N + 1, 1, {N + 1}, from, label, conche_terminal_last(to, N));
