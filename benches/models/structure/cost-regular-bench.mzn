% sizes: 30 300
% The cheapest roster of three shifts, where no shift follows itself twice.
include "cost_regular.mzn";
int: n;
array[1..n] of var 1..3: shift;
var 0..9 * n: total;
array[int, int] of int: next = [| 2, 3, 4 | 5, 3, 4 | 2, 6, 4 | 2, 3, 7 | 0, 3, 4 | 2, 0, 4 | 2, 3, 0 |];
constraint cost_regular(shift, 7, 3, next, 1, 1..7, array2d(1..7, 1..3, [1 + k * k mod 8 | k in 1..21]), total);
solve minimize total;
