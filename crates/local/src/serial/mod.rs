//! Short schedules by the serial generation scheme (Kelley) and justification (Valls, Ballestín and Quintanilla).
//!
//! The scheme places tasks in the order of a priority, each at the earliest time that it fits. Justification then
//! pushes all to the right and back to the left, which closes gaps. The first schedules come from priority rules, and
//! each later one from the last with some tasks out of turn. It reads only precedences and resources, and measures
//! only the makespan, so the model may refute what it finds.

mod profile;
mod project;

use std::sync::Arc;

use conche_model::{Assignment, IntVar};
use rand::{Rng, SeedableRng};

use self::project::Project;
use crate::{Random, Structure};

/// Each rule weighs the path after a task against the time at which it can start.
const RULES: [(i128, i128); 4] = [(1, 1), (1, 0), (1, 4), (0, 1)];
/// The most tasks that one step takes out of turn.
const MOST_DISPLACED: usize = 8;

/// Local search on the order in which the tasks of a schedule are placed.
#[derive(Debug)]
pub struct SerialScheme {
    structure: Arc<Structure>,
    forward: Project,
    backward: Project,
    /// The longest path from each cell to the end.
    tails: Vec<i128>,
    /// The times of the schedule that it goes on from, and its makespan.
    times: Vec<i128>,
    makespan: i128,
    steps: usize,
    work: u64,
    random: Random,
}

impl SerialScheme {
    /// There is none unless the model has resources, their tasks have fixed sizes, and its precedences have no cycle.
    pub fn new(structure: Arc<Structure>, seed: u64) -> Option<Self> {
        let [forward, backward] = Project::with_mirror(&structure.network)?;
        let (tails, random) = (backward.critical_path()?, Random::seed_from_u64(seed));
        Some(Self {
            structure,
            forward,
            backward,
            times: tails.clone(),
            tails,
            makespan: i128::MAX,
            steps: 0,
            work: 0,
            random,
        })
    }

    /// The work so far, in steps of a few nanoseconds.
    pub fn work(&self) -> u64 {
        self.work
    }

    /// Goes on from `solution`, and from now on looks for shorter schedules.
    pub fn start_from(&mut self, solution: &Assignment) {
        let Structure { network, vars, .. } = &*self.structure;
        network.decisions().for_each(|(cell, var)| self.times[cell as usize] = solution.get(vars[var]).into());
        self.makespan = self.makespan_of(&self.times);
    }

    /// Searches for about this much work. If it met a shorter schedule than any before, it gives the starts.
    pub fn run(&mut self, work: u64) -> Option<Vec<(IntVar, i64)>> {
        let (end, to_beat) = (self.work.saturating_add(work), self.makespan);
        while self.work < end {
            if let Some(times) = self.next_schedule()
                && self.makespan_of(&times) <= self.makespan
            {
                (self.makespan, self.times) = (self.makespan_of(&times), times);
            }
            self.steps += 1;
        }
        let Structure { network, vars, .. } = &*self.structure;
        let starts = network.decisions().filter(|&(cell, _)| !self.forward.uses[cell as usize].is_empty());
        let starts = starts.map(|(cell, var)| Some((vars[var], self.times[cell as usize].try_into().ok()?)));
        (self.makespan < to_beat).then(|| starts.collect())?
    }

    fn makespan_of(&self, times: &[i128]) -> i128 {
        let tasks = (0..times.len()).filter(|&cell| !self.forward.uses[cell].is_empty());
        tasks.map(|cell| times[cell] + self.tails[cell]).max().unwrap_or(0)
    }

    fn next_schedule(&mut self) -> Option<Vec<i128>> {
        let Self { forward, backward, tails, work, random, .. } = self;
        let first = if let Some(&(of_tail, of_start)) = RULES.get(self.steps) {
            forward.schedule(|cell, time| of_tail * tails[cell] - of_start * time, work)?
        } else {
            let mut turns = self.times.clone();
            for _ in 0..random.random_range(1..=MOST_DISPLACED) {
                let cell = random.random_range(0..turns.len());
                let reach = forward.length(cell).max(1) << random.random_range(1..6);
                turns[cell] += random.random_range(-reach..=reach);
            }
            forward.schedule(|cell, _| -turns[cell], work)?
        };
        let mirrored = backward.schedule(|cell, _| first[cell] + forward.length(cell), work)?;
        let second = forward.schedule(|cell, _| mirrored[cell], work)?;
        // With release dates, justification can make it longer.
        Some(if self.makespan_of(&second) <= self.makespan_of(&first) { second } else { first })
    }
}
