% A job shop with pseudo-random data. Each job visits every machine once, in an order of its own.
include "disjunctive.mzn";

int: jobs = 15;
int: machines = 15;
set of int: JOB = 1..jobs;
set of int: STEP = 1..machines;

function int: draw(int: n) = (n * n * n + 7919 * n) mod 10007;

array[JOB, STEP] of int: duration = array2d(JOB, STEP, [1 + draw(n) mod 99 | n in 1..jobs * machines]);
array[JOB, STEP] of int: machine =
    array2d(JOB, STEP, [m | j in JOB, m in arg_sort([draw(300 + j * machines + s) | s in STEP])]);

array[JOB, STEP] of var 0..sum(duration): start;
var 0..sum(duration): makespan;

constraint forall(j in JOB, s in STEP)(
    start[j, s] + duration[j, s] <= if s < machines then start[j, s + 1] else makespan endif
);
constraint forall(m in STEP)(
    disjunctive(
        [start[j, s] | j in JOB, s in STEP where machine[j, s] = m],
        [duration[j, s] | j in JOB, s in STEP where machine[j, s] = m]
    )
);

solve minimize makespan;
output ["makespan = \(makespan)\n"];
