% sizes: 30 300
% A word that is a sum of steps, each of two possible lengths, round a ring of 20 states.
include "regular_nfa.mzn";
int: n;
array[1..n] of var 1..3: x;
array[int, int] of set of int: next =
  array2d(1..20, 1..3, [{1 + (q + s) mod 20, 1 + (3 * q + s) mod 20} diff {5, 11} | q in 1..20, s in 1..3]);
constraint regular_nfa(x, 20, 3, next, 1, {7}) /\ forall(i in 2..n)(x[i] != x[i - 1]);
solve satisfy;
