include "fzn_diffn_k.mzn";

predicate fzn_diffn_k_reif(
  array[int, int] of var int: box_posn, array[int, int] of var int: box_size, var bool: holds
) =
  holds <-> conche_boxes_apart(box_posn, box_size);
