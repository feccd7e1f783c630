% The constraints that Conche reads beyond the builtins. FlatZinc loses index sets, so an array of indices comes with
% `first`, the value that stands for the first place. A `_reif` form is declared where no decomposition serves.

function int: conche_first(set of int: indices) = if card(indices) = 0 then 1 else min(indices) endif;

predicate conche_all_different(array[int] of var int: xs);
predicate conche_all_different_except(array[int] of var int: xs, set of int: except);
predicate conche_inverse(array[int] of var int: f, int: f_first, array[int] of var int: g, int: g_first);
predicate conche_n_value(array[int] of var int: xs, var int: n);
predicate conche_arg_max(array[int] of var int: xs, var int: idx, int: first);
predicate conche_arg_max_reif(array[int] of var int: xs, var int: idx, int: first, var bool: holds);
predicate conche_arg_min(array[int] of var int: xs, var int: idx, int: first);
predicate conche_arg_min_reif(array[int] of var int: xs, var int: idx, int: first, var bool: holds);
predicate conche_table(array[int] of var int: xs, array[int] of int: cells);
predicate conche_regular(
  array[int] of var int: xs, int: first, int: states, array[int] of int: targets, int: start, set of int: accepting
);
predicate conche_regular_reif(
  array[int] of var int: xs, int: first, int: states, array[int] of int: targets, int: start, set of int: accepting,
  var bool: holds
);
predicate conche_disjunctive(
  array[int] of var int: start, array[int] of var int: duration, array[int] of var bool: present
);
predicate conche_disjunctive_strict(
  array[int] of var int: start, array[int] of var int: duration, array[int] of var bool: present
);
predicate conche_cumulative(
  array[int] of var int: start, array[int] of var int: duration, array[int] of var bool: present,
  array[int] of var int: demand, var int: capacity
);
predicate conche_diffn(
  array[int] of var int: x, array[int] of var int: y, array[int] of var int: dx, array[int] of var int: dy
);
predicate conche_diffn_strict(
  array[int] of var int: x, array[int] of var int: y, array[int] of var int: dx, array[int] of var int: dy
);
predicate conche_bin_packing(
  array[int] of var int: bin, int: first, array[int] of int: weight, array[int] of var int: load
);
predicate conche_circuit(array[int] of var int: next, int: first);
predicate conche_circuit_reif(array[int] of var int: next, int: first, var bool: holds);
predicate conche_subcircuit(array[int] of var int: next, int: first);
predicate conche_subcircuit_reif(array[int] of var int: next, int: first, var bool: holds);
