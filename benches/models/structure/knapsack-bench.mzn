% sizes: 50 500
% The most profitable items within half of the whole weight.
include "knapsack.mzn";
int: n;
array[1..n] of int: weights = [10 + (i * i * 37 + i) mod 91 | i in 1..n];
array[1..n] of int: profits = [weights[i] + i * i * 53 mod 41 | i in 1..n];
array[1..n] of var 0..1: taken;
var 0..sum(weights) div 2: weight;
var 0..sum(profits): profit;
constraint knapsack(weights, profits, taken, weight, profit);
solve maximize profit;
