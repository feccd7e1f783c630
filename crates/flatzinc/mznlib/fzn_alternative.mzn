% The task that occurs is the spanning one. Said directly, and not through extrema, its bounds reach each alternative.
predicate fzn_alternative(
  var opt int: span_start, var int: span_duration, array[int] of var opt int: start, array[int] of var int: duration
) =
  sum(i in index_set(start))(bool2int(occurs(start[i]))) = bool2int(occurs(span_start))
  /\ (absent(span_start) -> span_duration = 0)
  /\ forall(i in index_set(start))(
    occurs(start[i]) -> deopt(start[i]) = deopt(span_start) /\ span_duration = duration[i]);
