include "conche_predicates.mzn";

% Upper bounds on tasks that only consume are a resource for each machine. An idle machine obeys any bound.
predicate fzn_cumulatives(
  array[int] of var int: start, array[int] of var int: duration, array[int] of var int: resource,
  array[int] of var int: machine, array[int] of var int: bound, bool: is_upper_bound, int: min_machine
) =
  if is_upper_bound /\ forall(x in array1d(resource) ++ array1d(bound))(has_bounds(x) /\ lb(x) >= 0) then
    forall(place in 1..length(bound))(
      conche_cumulative(start, duration, [m = min_machine + place - 1 | m in machine], resource, array1d(bound)[place])
    )
  else conche_loads_within(start, duration, resource, machine, bound, is_upper_bound, min_machine) endif;

predicate fzn_cumulatives_reif(
  array[int] of var int: start, array[int] of var int: duration, array[int] of var int: resource,
  array[int] of var int: machine, array[int] of var int: bound, bool: is_upper_bound, int: min_machine, var bool: b
) =
  b <-> conche_loads_within(start, duration, resource, machine, bound, is_upper_bound, min_machine);

% The load of a machine changes only when one of its tasks starts or ends.
predicate conche_loads_within(
  array[int] of var int: start, array[int] of var int: duration, array[int] of var int: resource,
  array[int] of var int: machine, array[int] of var int: bound, bool: is_upper_bound, int: min_machine
) =
  forall(j in index_set(start), at_end in 0..1)(
    let {
      var int: time = start[j] + at_end * duration[j];
      array[int] of var bool: running =
        [machine[i] = machine[j] /\ start[i] <= time /\ time < start[i] + duration[i] | i in index_set(start)];
      var int: load = sum(i in index_set(running))(running[i] * array1d(resource)[i]);
      var int: limit = array1d(bound)[machine[j] - min_machine + 1];
    } in
    exists(running) -> if is_upper_bound then load <= limit else load >= limit endif
  );
