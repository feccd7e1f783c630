% The constraints on graphs that Conche reads. `directed` is 0 or 1, and `first` is the number of the first node.
%
% A hook includes the same library files as the one that it replaces, since `globals.mzn` reaches some only that way.

include "conche_predicates.mzn";

predicate conche_acyclic(
  int: directed, array[int] of int: from, array[int] of int: to, int: first, array[int] of var bool: ns,
  array[int] of var bool: es
);
predicate conche_acyclic_reif(
  int: directed, array[int] of int: from, array[int] of int: to, int: first, array[int] of var bool: ns,
  array[int] of var bool: es, var bool: holds
);
predicate conche_connected(
  int: directed, array[int] of int: from, array[int] of int: to, int: first, array[int] of var bool: ns,
  array[int] of var bool: es
);
predicate conche_connected_reif(
  int: directed, array[int] of int: from, array[int] of int: to, int: first, array[int] of var bool: ns,
  array[int] of var bool: es, var bool: holds
);
predicate conche_reachable(
  int: directed, array[int] of int: from, array[int] of int: to, int: first, array[int] of var bool: ns,
  array[int] of var bool: es, var int: root
);
predicate conche_reachable_reif(
  int: directed, array[int] of int: from, array[int] of int: to, int: first, array[int] of var bool: ns,
  array[int] of var bool: es, var int: root, var bool: holds
);
predicate conche_tree(
  int: directed, array[int] of int: from, array[int] of int: to, int: first, array[int] of var bool: ns,
  array[int] of var bool: es, var int: root
);
predicate conche_tree_reif(
  int: directed, array[int] of int: from, array[int] of int: to, int: first, array[int] of var bool: ns,
  array[int] of var bool: es, var int: root, var bool: holds
);
predicate conche_path(
  int: directed, array[int] of int: from, array[int] of int: to, int: first, array[int] of var bool: ns,
  array[int] of var bool: es, var int: source, var int: target
);
predicate conche_path_reif(
  int: directed, array[int] of int: from, array[int] of int: to, int: first, array[int] of var bool: ns,
  array[int] of var bool: es, var int: source, var int: target, var bool: holds
);
predicate conche_steiner(
  int: directed, array[int] of int: from, array[int] of int: to, int: first, array[int] of var bool: ns,
  array[int] of var bool: es, array[int] of int: weights, var int: total
);
predicate conche_steiner_reif(
  int: directed, array[int] of int: from, array[int] of int: to, int: first, array[int] of var bool: ns,
  array[int] of var bool: es, array[int] of int: weights, var int: total, var bool: holds
);
predicate conche_rooted_steiner(
  int: directed, array[int] of int: from, array[int] of int: to, int: first, array[int] of var bool: ns,
  array[int] of var bool: es, var int: root, array[int] of int: weights, var int: total
);
predicate conche_rooted_steiner_reif(
  int: directed, array[int] of int: from, array[int] of int: to, int: first, array[int] of var bool: ns,
  array[int] of var bool: es, var int: root, array[int] of int: weights, var int: total, var bool: holds
);
predicate conche_bounded_path(
  int: directed, array[int] of int: from, array[int] of int: to, int: first, array[int] of var bool: ns,
  array[int] of var bool: es, var int: source, var int: target, array[int] of int: weights, var int: total
);
predicate conche_bounded_path_reif(
  int: directed, array[int] of int: from, array[int] of int: to, int: first, array[int] of var bool: ns,
  array[int] of var bool: es, var int: source, var int: target, array[int] of int: weights, var int: total,
  var bool: holds
);
