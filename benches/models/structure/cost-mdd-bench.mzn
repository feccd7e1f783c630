% sizes: 20 200
% The cheapest word of a diagram with two nodes in each level, which remember the last value.
include "cost_mdd.mzn";
int: n;
array[1..n] of var 1..2: x;
var 0..9 * n: total;
int: size = 2 * n - 1;
array[int] of int: level = [v div 2 + 1 | v in 1..size];
array[int] of int: from = [v | v in 1..size, s in 1..2];
array[int] of int: to = [if level[v] = n then 0 else 2 * level[v] + s - 1 endif | v in 1..size, s in 1..2];
array[int] of int: cost = [1 + e * e mod 7 | e in 1..2 * size];
constraint cost_mdd(x, size, level, 2 * size, from, [{s} | v in 1..size, s in 1..2], cost, to, total);
solve minimize total;
