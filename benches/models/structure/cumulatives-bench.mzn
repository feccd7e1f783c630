% sizes: 10 100
% Tasks choose among three machines, and fill most of what those can do by a deadline.
include "cumulatives.mzn";
int: n;
array[1..n] of int: durations = [2 + i * i mod 7 | i in 1..n];
array[1..n] of int: demands = [1 + i * 5 mod 3 | i in 1..n];
array[1..3] of int: limits = [3, 4, 5];
int: deadline = ceil(1.2 * sum(i in 1..n)(durations[i] * demands[i]) / sum(limits));
array[1..n] of var 0..deadline: starts;
array[1..n] of var 1..3: machines;
constraint cumulatives(starts, durations, demands, machines, upper_bound: limits);
constraint forall(i in 1..n)(starts[i] + durations[i] <= deadline);
solve satisfy;
