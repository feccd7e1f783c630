include "conche_graphs.mzn";

% MiniZinc's own definition asks that the head of a chosen edge is chosen, but not its tail.
predicate fzn_dag(
  array[int] of int: from, array[int] of int: to, array[int] of var bool: ns, array[int] of var bool: es
) =
  conche_acyclic(1, from, to, conche_first(index_set(ns)), [true | node in index_set(ns)], es)
    /\ forall(e in index_set(es))(es[e] -> ns[to[e]]);
