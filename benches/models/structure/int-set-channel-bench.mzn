% sizes: 60 600
% Items go into groups of five, apart from their neighbours.
include "int_set_channel.mzn";
int: n;
array[1..n] of var 1..n div 5: group;
array[1..n div 5] of var set of 1..n: members;
constraint int_set_channel(group, members) /\ forall(each in members)(card(each) = 5);
constraint forall(i in 1..n, step in [1, 3, 7])(group[i] != group[(i + step - 1) mod n + 1]);
solve satisfy;
