% Deliveries with a Boolean for each arc. The loads rise along each route, which rules out subtours too.
int: n;
int: capacity = 30;
set of int: Customer = 1..n;
set of int: Place = 0..n;
function int: px(int: i) = (i * i * 37 + i * 11 + 100) mod 211;
function int: py(int: i) = (i * i * i * 5 + i * 71 + 100) mod 199;
function int: demand(int: i) = 1 + i * 7 mod 9;
function int: distance(int: i, int: j) = round(sqrt(pow(px(i) - px(j), 2) + pow(py(i) - py(j), 2)));

array[Place, Place] of var bool: goes;
array[Customer] of var 1..capacity: load;
constraint forall(i in Place)(not goes[i, i]);
constraint forall(i in Customer)(sum(goes[i, ..]) = 1 /\ sum(goes[.., i]) = 1 /\ load[i] >= demand(i));
constraint forall(i, j in Customer where i != j)(goes[i, j] -> load[j] >= load[i] + demand(j));
solve minimize sum(i, j in Place)(distance(i, j) * goes[i, j]);
