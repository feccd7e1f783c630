% A tour with a Boolean for each arc, and the positions of Miller, Tucker and Zemlin against subtours.
int: n;
set of int: City = 1..n;
array[City] of int: px = [(i * i * 37 + i * 11) mod 211 | i in City];
array[City] of int: py = [(i * i * i * 5 + i * 71) mod 199 | i in City];
function int: distance(int: i, int: j) = round(sqrt(pow(px[i] - px[j], 2) + pow(py[i] - py[j], 2)));

array[City, City] of var 0..1: goes;
array[City] of var City: position;
constraint forall(i in City)(goes[i, i] = 0 /\ sum(goes[i, ..]) = 1 /\ sum(goes[.., i]) = 1);
constraint forall(i, j in 2..n where i != j)(position[i] - position[j] + n * goes[i, j] <= n - 1);
solve minimize sum(i, j in City)(distance(i, j) * goes[i, j]);
