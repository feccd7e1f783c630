% Every model loads this file, so it declares its own predicate.
predicate conche_values(array[int] of var int: x, var set of int: y);

predicate fzn_array_int_union(array[int] of var int: x, var set of int: y) = conche_values(x, y);
