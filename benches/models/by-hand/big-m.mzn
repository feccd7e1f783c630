% A job shop as integer programming has it: a 0/1 variable and two big-M rows for each pair of steps on a machine.
int: n;
int: machines = 10;
set of int: Job = 1..n;
set of int: Step = 1..machines;
function int: duration(int: i, int: j) = 1 + (i * i * 37 + j * j * 53 + i * j * 29) mod 97;
function int: machine(int: i, int: j) = 1 + (j * [1, 3, 7, 9][1 + i mod 4] + i * i + i div 3) mod machines;
int: big = sum(i in Job, j in Step)(duration(i, j));

array[Job, Step] of var 0..big: start;
var 0..big: makespan;
constraint forall(i in Job, j in Step)(start[i, j] + duration(i, j) <= if j < machines then start[i, j + 1] else makespan endif);
constraint forall(i, k in Job, j, l in Step where i < k /\ machine(i, j) = machine(k, l))(
  let { var 0..1: is_first } in
  start[i, j] + duration(i, j) <= start[k, l] + big * (1 - is_first) /\ start[k, l] + duration(k, l) <= start[i, j] + big * is_first
);
solve minimize makespan;
