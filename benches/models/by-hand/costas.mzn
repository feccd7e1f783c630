% A Costas array with a Boolean for each cell, and an integer for each column that the model ties to them by a sum.
include "alldifferent.mzn";
int: n;
array[1..n, 1..n] of var 0..1: has_mark;
array[1..n] of var 1..n: row;
constraint forall(i in 1..n)(sum(has_mark[i, ..]) = 1 /\ sum(has_mark[.., i]) = 1);
constraint forall(i in 1..n)(row[i] = sum(j in 1..n)(j * has_mark[i, j]));
constraint forall(gap in 1..n - 1)(alldifferent(i in 1..n - gap)(row[i + gap] - row[i]));
solve satisfy;
