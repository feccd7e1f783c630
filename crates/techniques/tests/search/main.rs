//! Every move, free search and the threads, on problems that are all clauses.

mod answers;
mod parallel;
mod problem;
mod stalling;
mod symmetry;
mod turns;
mod verdicts;
