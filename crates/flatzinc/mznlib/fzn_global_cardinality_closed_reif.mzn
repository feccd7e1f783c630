% The standard form adds up the counts, which is wrong where the cover repeats a value.
predicate fzn_global_cardinality_closed_reif(
  array[int] of var int: xs, array[int] of int: cover, array[int] of var int: count, var bool: holds
) =
  holds <-> forall(i in index_set(cover))(sum(x in xs)(x = cover[i]) = count[i])
    /\ forall(x in xs)(x in array2set(cover));
