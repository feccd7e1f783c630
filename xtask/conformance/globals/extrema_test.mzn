
predicate global(array[int] of var int: x, var int: y) =
  max([y] ++ array1d(x)) - min([2] ++ array1d(x)) <= 2;

test plain(array[int] of int: x, int: y) =
  forall(a in [y] ++ array1d(x), b in [2] ++ array1d(x))(a - b <= 2);
