% A job shop with a Boolean for each step and time, and a start for each step that the model ties to them by a sum.
int: n;
int: machines = 5;
set of int: Job = 1..n;
set of int: Step = 1..machines;
set of int: Time = 0..11 * n + 30;
function int: duration(int: i, int: j) = 1 + (i * i * 7 + j * 13 + i * j * 5) mod 9;
function int: machine(int: i, int: j) = 1 + (j * (1 + i mod 4) + i * 3) mod machines;

array[Job, Step, Time] of var 0..1: starts_at;
array[Job, Step] of var Time: start;
var Time: makespan;
constraint forall(i in Job, j in Step)(
  sum(starts_at[i, j, ..]) = 1 /\ start[i, j] = sum(t in Time)(t * starts_at[i, j, t])
  /\ start[i, j] + duration(i, j) <= if j < machines then start[i, j + 1] else makespan endif
);
constraint forall(m in 1..machines, t in Time)(
  sum(i in Job, j in Step where machine(i, j) = m, u in max(0, t - duration(i, j) + 1)..t)(starts_at[i, j, u]) <= 1
);
solve minimize makespan;
