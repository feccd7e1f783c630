% sizes: 16 160
% Rectangles fill most of a square.
include "diffn_k.mzn";
int: n;
array[int, int] of int: sizes = array2d(1..n, 1..2, [1 + (i * k + k) mod 4 | i in 1..n, k in [1, 3]]);
int: side = ceil(sqrt(1.3 * sum(i in 1..n)(sizes[i, 1] * sizes[i, 2])));
array[1..n, 1..2] of var 0..side: origins;
constraint diffn_k(origins, sizes) /\ forall(i in 1..n, k in 1..2)(origins[i, k] + sizes[i, k] <= side);
solve satisfy;
