include "conche_predicates.mzn";

% Where bins far outnumber items, a load for each would cost too much: bins are then the times of a resource.
predicate fzn_bin_packing(int: capacity, array[int] of var int: bin, array[int] of int: weight) =
  if length(bin) = 0 then true
  elseif forall(b in bin)(has_bounds(b)) /\ ub_array(bin) - lb_array(bin) <= 10 * length(bin) then
    let { array[lb_array(bin)..ub_array(bin)] of var 0..capacity: load } in
    conche_bin_packing(bin, lb_array(bin), weight, array1d(load))
  else
    conche_cumulative(bin, [1 | b in bin], [true | b in bin], weight, capacity)
  endif;
