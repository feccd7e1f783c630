% MiniZinc 2.6 has no `cumulatives`, so this calls the hook. One case has lower bounds and a task that produces.
include "fzn_cumulatives.mzn";

bool: is_upper = first >= 0;
function int: demand(int: i) = [1, 2, 1, if is_upper then 2 else -1 endif][rank(i)];
array[int] of int: limits = [2, 1];

predicate global(array[int] of var int: x, var int: y) =
  fzn_cumulatives(
    x, array1d(Indices, [1 + rank(i) mod 2 | i in Indices]), array1d(Indices, [demand(i) | i in Indices]),
    array1d(Indices, [5 + bool2int(rank(i) = 1 /\ y > 0) | i in Indices]), limits, is_upper, 5
  );

test plain(array[int] of int: x, int: y) =
  forall(machine in 1..2, j in Indices, time in x[j]..x[j] + 1)(
    let {
      array[int] of int: demands = [
        demand(i) | i in Indices
        where 1 + bool2int(rank(i) = 1 /\ y > 0) = machine /\ time in x[i]..x[i] + rank(i) mod 2
      ]
    } in
    length(demands) = 0 \/ if is_upper then sum(demands) <= limits[machine] else sum(demands) >= limits[machine] endif
  );
