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
use crate::{Random, SearchSpace};

/// Each rule weighs the path after a task against the time at which it can start.
const RULES: [(i128, i128); 4] = [(1, 1), (1, 0), (1, 4), (0, 1)];
/// The most tasks that one step takes out of turn.
const MOST_DISPLACED: usize = 8;

/// Local search on the order in which the tasks of a schedule are placed.
#[derive(Debug)]
pub struct SerialScheme {
    space: Arc<SearchSpace>,
    forward: Project,
    backward: Project,
    /// The longest path from each event to the end.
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
    pub fn new(space: Arc<SearchSpace>, seed: u64) -> Option<Self> {
        let [forward, backward] = Project::with_mirror(&space)?;
        let (tails, random) = (backward.critical_path()?, Random::seed_from_u64(seed));
        Some(Self {
            space,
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
        self.times = self.space.decisions().map(|var| solution.get(var).into()).collect();
        self.makespan = self.makespan_of(&self.times);
    }

    /// Searches for about this much work. If it met a shorter schedule than any before, it gives the starts.
    pub fn run(&mut self, work: u64) -> Option<Vec<(IntVar, i64)>> {
        let (end, to_beat) = (self.work.saturating_add(work), self.makespan);
        while self.work < end {
            if let Some(times) = self.next_schedule()
                && self.makespan_of(&times) <= self.makespan
            {
                self.makespan = self.makespan_of(&times);
                self.times = times;
            }
            self.steps += 1;
        }
        if self.makespan >= to_beat {
            return None;
        }
        let starts = self.space.decisions().enumerate().filter(|&(event, _)| !self.forward.uses[event].is_empty());
        starts.map(|(event, var)| Some((var, self.times[event].try_into().ok()?))).collect()
    }

    fn makespan_of(&self, times: &[i128]) -> i128 {
        let tasks = (0..times.len()).filter(|&event| !self.forward.uses[event].is_empty());
        tasks.map(|event| times[event] + self.tails[event]).max().unwrap_or(0)
    }

    fn next_schedule(&mut self) -> Option<Vec<i128>> {
        let Self { forward, backward, tails, work, random, .. } = self;
        let first = if let Some(&(of_tail, of_start)) = RULES.get(self.steps) {
            forward.schedule(|event, time| of_tail * tails[event] - of_start * time, work)?
        } else {
            let mut turns = self.times.clone();
            for _ in 0..random.random_range(1..=MOST_DISPLACED) {
                let event = random.random_range(0..turns.len());
                let reach = forward.length(event).max(1) << random.random_range(1..6);
                turns[event] += random.random_range(-reach..=reach);
            }
            forward.schedule(|event, _| -turns[event], work)?
        };
        let mirrored = backward.schedule(|event, _| first[event] + forward.length(event), work)?;
        let second = forward.schedule(|event, _| mirrored[event], work)?;
        // With release dates, justification can make it longer.
        Some(if self.makespan_of(&second) <= self.makespan_of(&first) { second } else { first })
    }
}
