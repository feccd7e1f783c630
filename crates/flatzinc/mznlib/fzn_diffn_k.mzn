include "conche_predicates.mzn";

predicate fzn_diffn_k(array[int, int] of var int: box_posn, array[int, int] of var int: box_size) =
  let { set of int: boxes = index_set_1of2(box_posn); set of int: axes = index_set_2of2(box_posn) } in
  if card(axes) = 2 /\ forall(size in box_size)(has_bounds(size) /\ lb(size) >= 0) then
    conche_diffn_strict(
      [box_posn[box, min(axes)] | box in boxes], [box_posn[box, max(axes)] | box in boxes],
      [box_size[box, min(axes)] | box in boxes], [box_size[box, max(axes)] | box in boxes]
    )
  else conche_boxes_apart(box_posn, box_size) endif;

predicate conche_boxes_apart(array[int, int] of var int: box_posn, array[int, int] of var int: box_size) =
  forall(a, b in index_set_1of2(box_posn) where a < b)(
    exists(axis in index_set_2of2(box_posn))(
      box_posn[a, axis] + box_size[a, axis] <= box_posn[b, axis] \/
      box_posn[b, axis] + box_size[b, axis] <= box_posn[a, axis]
    )
  );
