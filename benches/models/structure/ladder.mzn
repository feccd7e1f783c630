% A decision diagram of `n` levels with up to six nodes in each, and three edges from a node.
int: n;
array[1..n] of var 1..3: x;
int: size = 6 * n - 5;
array[int] of int: level = [1] ++ [l | l in 2..n, k in 1..6];
array[int] of int: from = [v | v in 1..size, s in 1..3];
array[int] of int: to = [
  if level[v] = n then 0 else 6 * level[v] - 4 + (v + 2 * s + v * s div 5) mod 6 endif | v in 1..size, s in 1..3
];
array[int] of set of int: label = [{s} | v in 1..size, s in 1..3];
