% Social golfers: each week splits the players into groups, and no two players share a group twice.
include "partition_set.mzn";

int: groups = 5;
int: size = 4;
int: weeks = 3;
set of int: Player = 1..groups * size;

array[1..weeks, 1..groups] of var set of Player: group;

constraint forall(players in group)(card(players) = size);
constraint forall(w in 1..weeks)(partition_set(group[w, ..], Player));
constraint forall(v, w in 1..weeks where v < w, g, h in 1..groups)(card(group[v, g] intersect group[w, h]) <= 1);

solve :: set_search(array1d(group), input_order, indomain_min, complete) satisfy;
