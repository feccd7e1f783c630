% Automata and decision diagrams, as lists of transitions between states that count from 1.

predicate conche_diagram(
  array[int] of var int: xs, int: states, int: start, set of int: accepting, array[int] of int: from,
  array[int] of set of int: labels, array[int] of int: to
);
predicate conche_diagram_reif(
  array[int] of var int: xs, int: states, int: start, set of int: accepting, array[int] of int: from,
  array[int] of set of int: labels, array[int] of int: to, var bool: holds
);
predicate conche_cost_diagram(
  array[int] of var int: xs, int: states, int: start, set of int: accepting, array[int] of int: from,
  array[int] of set of int: labels, array[int] of int: to, array[int] of int: costs, var int: total
);
predicate conche_cost_diagram_reif(
  array[int] of var int: xs, int: states, int: start, set of int: accepting, array[int] of int: from,
  array[int] of set of int: labels, array[int] of int: to, array[int] of int: costs, var int: total, var bool: holds
);

function array[int] of int: conche_terminal_last(array[int] of int: nodes, int: count) =
  [if node = 0 then count + 1 else node endif | node in nodes];
