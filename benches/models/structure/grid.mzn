% A square grid of about `n` nodes with scattered weights, and a Boolean for each node and edge.
int: n;
int: side = round(sqrt(n));
int: size = side * side;
array[int] of int: across = [v | v in 1..size where v mod side != 0];
array[int] of int: from = across ++ [v | v in 1..size - side];
array[int] of int: to = [v + 1 | v in across] ++ [v + side | v in 1..size - side];
int: m = length(from);
array[int] of int: w = [1 + (e * e * 31 + e * 17) mod 23 | e in 1..m];
array[1..size] of var bool: ns;
array[1..m] of var bool: es;
var 0..sum(w): total;
set of int: terminals = {1, side, size div 2, size};
