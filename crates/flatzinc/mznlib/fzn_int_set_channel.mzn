include "conche_predicates.mzn";

predicate fzn_int_set_channel(array[int] of var int: ints, array[int] of var set of int: sets) =
  let { set of int: items = index_set(ints); set of int: places = index_set(sets) } in
  if conche_first(items) in 0..1 then conche_set_channel(ints, conche_first(places), sets, conche_first(items))
  else
    forall(item in items)(ints[item] in places) /\
    forall(place in places)(sets[place] = {item | item in items where ints[item] = place})
  endif;
