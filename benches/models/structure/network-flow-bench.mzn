% sizes: 50 500
% The cheapest way to send ten units along a line of nodes, by arcs that skip up to three.
include "network_flow.mzn";
int: n;
array[int] of int: ends = [end | i in 1..n, j in i + 1..min(n, i + 4), end in [i, j]];
set of int: Arcs = 1..length(ends) div 2;
array[Arcs] of var 0..4: flow;
var 0..1000 * n: cost;
constraint network_flow_cost(
  array2d(Arcs, 1..2, ends), [10] ++ [0 | i in 2..n - 1] ++ [-10], [1 + (a * a * 37 + a) mod 23 | a in Arcs], flow, cost
);
solve minimize cost;
