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
predicate conche_count(array[int] of var int: xs, var int: value, var int: n);
predicate conche_count_at_most(array[int] of var int: xs, var int: value, var int: n);
predicate conche_count_at_least(array[int] of var int: xs, var int: value, var int: n);
predicate conche_count_differs(array[int] of var int: xs, var int: value, var int: n);
predicate conche_among(array[int] of var int: xs, set of int: values, var int: n);
predicate conche_cardinality(array[int] of var int: xs, array[int] of int: cover, array[int] of var int: counts);
predicate conche_cardinality_between(
  array[int] of var int: xs, array[int] of int: cover, array[int] of int: low, array[int] of int: high
);
predicate conche_cardinality_closed(array[int] of var int: xs, array[int] of int: cover, array[int] of var int: counts);
predicate conche_cardinality_between_closed(
  array[int] of var int: xs, array[int] of int: cover, array[int] of int: low, array[int] of int: high
);
predicate conche_lex_less(array[int] of var int: xs, array[int] of var int: ys);
predicate conche_lex_less_eq(array[int] of var int: xs, array[int] of var int: ys);
predicate conche_value_precede_chain(array[int] of int: order, array[int] of var int: xs);
predicate conche_value_precede_chain_reif(array[int] of int: order, array[int] of var int: xs, var bool: holds);
predicate conche_seq_precede_chain(array[int] of var int: xs);
predicate conche_seq_precede_chain_reif(array[int] of var int: xs, var bool: holds);
predicate conche_assignment(array[int] of var int: xs, int: first, array[int] of int: weights, var int: total);
predicate conche_assignment_reif(
  array[int] of var int: xs, int: first, array[int] of int: weights, var int: total, var bool: holds
);

predicate conche_all_disjoint(array[int] of var set of int: sets);
predicate conche_partition(array[int] of var set of int: parts, set of int: whole);
predicate conche_set_channel(array[int] of var int: xs, int: first, array[int] of var set of int: sets, int: first_item);
