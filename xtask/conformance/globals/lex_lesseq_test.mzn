include "lex_lesseq.mzn";

predicate global(array[int] of var int: x, var int: y) =
  lex_lesseq(x, [2, y, 2]);

test plain(array[int] of int: x, int: y) =
  let {
    array[int] of int: gaps = [x[first + k - 1] - [2, y, 2][k] | k in 1..min(3, length(x))];
    array[int] of int: differences = [gap | gap in gaps where gap != 0];
  } in if length(differences) = 0 then length(x) <= 3 else differences[1] < 0 endif;
