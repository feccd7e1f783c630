% What the models of graph constraints share. Each of `x` chooses among two edges of a graph on three nodes, which has
% parallel edges and a self-loop. `y` is a node, and may leave another out.
%
% A constraint has one form that counts its nodes and edges from 1, and one that reads index sets. `first` picks one.

int: edge_count = 2 * length(places);
set of int: Nodes = first..first + 2;
array[int] of int: tails = [first + [0, 1, 1, 2, 2, 0, 1, 0][e] | e in 1..edge_count];
array[int] of int: heads = [first + [1, 0, 2, 1, 0, 2, 1, 1][e] | e in 1..edge_count];
array[int] of int: weights = [[1, 0, 2, -1, 1, 0, 0, 1][e] | e in 1..edge_count];

function array[int] of var bool: edges(array[int] of var int: x) =
  [each = side \/ each = -side | each in x, side in 1..2];
function array[int] of bool: edges(array[int] of int: x) = [each = side \/ each = -side | each in x, side in 1..2];
function array[int] of var bool: nodes(var int: y) = array1d(Nodes, [true, true, y != 1]);
function array[int] of bool: nodes(int: y) = array1d(Nodes, [true, true, y != 1]);
array[int] of bool: all_nodes = array1d(Nodes, [true, true, true]);

test has_arc(bool: directed, array[int] of bool: es, int: a, int: b) =
  exists(e in 1..edge_count where es[e])(tails[e] = a /\ heads[e] = b \/ not directed /\ tails[e] = b /\ heads[e] = a);

test leads(bool: directed, array[int] of bool: es, int: a, int: b) =
  has_arc(directed, es, a, b) \/ exists(c in Nodes)(has_arc(directed, es, a, c) /\ has_arc(directed, es, c, b));

test is_root(bool: directed, array[int] of bool: ns, array[int] of bool: es, int: root) =
  if ns[root] /\ forall(e in 1..edge_count where es[e])(ns[tails[e]] /\ ns[heads[e]]) then
    forall(node in Nodes where ns[node] /\ node != root)(leads(directed, es, root, node))
  else false endif;

test is_tree(bool: directed, array[int] of bool: ns, array[int] of bool: es, int: root) =
  if sum(es) + 1 = sum(ns) then is_root(directed, ns, es, root) else false endif;

test is_path(bool: directed, array[int] of bool: ns, array[int] of bool: es, int: source, int: target) =
  is_tree(directed, ns, es, source) /\ ns[target] /\
  sum(es) = if source = target then 0 elseif has_arc(directed, es, source, target) then 1 else 2 endif;

function int: weight(array[int] of bool: es) = sum(e in 1..edge_count where es[e])(weights[e]);
