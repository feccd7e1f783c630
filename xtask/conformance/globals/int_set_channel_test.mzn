include "int_set_channel.mzn";

% The sets are the items of each place, unless `y` is 2: then the first has one more.
set of int: Places = first..first + 2;

function var set of int: items(array[int] of var int: x, var int: y, int: place) :: promise_total =
  let {
    var set of first..first + length(x): s;
    constraint forall(i in Indices)(i in s <-> x[i] = place);
    constraint first + length(x) in s <-> y = 2 /\ place = first;
  } in s;

predicate global(array[int] of var int: x, var int: y) =
  int_set_channel(x, array1d(Places, [items(x, y, place) | place in Places]));

test plain(array[int] of int: x, int: y) = y != 2 /\ forall(each in x)(each in Places);
