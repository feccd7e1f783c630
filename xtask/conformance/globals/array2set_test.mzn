% The set has a variable for small values, and none where a far one makes it large.
predicate global(array[int] of var int: x, var int: y) =
  let { var set of int: taken = array2set([each mod 5 | each in x] ++ [far(k) | k in 1..bool2int(first != 1)]) } in
  card(taken) >= 2 \/ y in taken;

function var int: far(int: k) :: promise_total =
  let { var 1000..9000: each; constraint each * each = 2000 * 2000 } in each;

test plain(array[int] of int: x, int: y) =
  let { set of int: taken = {each mod 5 | each in x} union {2000 | k in 1..bool2int(first != 1)} } in
  card(taken) >= 2 \/ y in taken;
