//! Sharing the work among the patterns by what each gains for it, and adapting the size of each.

use rand::Rng;

use super::Pattern;
use crate::Random;

/// How much of a pattern's record is left after one more round of it.
const MEMORY: f64 = 0.95;
/// The share of a pattern that gains nothing, when the best has 1 more.
const LEAST_SHARE: f64 = 0.08;
/// A first round frees this part of what it could, but no more than so many.
const FIRST_PART: f64 = 0.15;
const LARGEST_FIRST: f64 = 30.0;

#[derive(Debug)]
struct Arm {
    pattern: Pattern,
    population: f64,
    /// How many it frees. About half of the rounds of this size are searched to their end.
    size: f64,
    rounds: u32,
    gain: f64,
    work: f64,
    /// Its work so far, each round's divided by its share then. The arm that is furthest behind goes next.
    clock: f64,
}

#[derive(Debug)]
pub(super) struct Bandit(Vec<Arm>);

impl Bandit {
    pub(super) fn new(patterns: impl Iterator<Item = (Pattern, usize)>) -> Option<Self> {
        let arm = |(pattern, population): (Pattern, usize)| {
            let population = population as f64;
            let size = (FIRST_PART * population).clamp(2.0, LARGEST_FIRST);
            Arm { pattern, population, size, rounds: 0, gain: 0.0, work: 1.0, clock: 0.0 }
        };
        let arms: Vec<Arm> = patterns.map(arm).collect();
        (!arms.is_empty()).then_some(Self(arms))
    }

    /// The arm whose turn it is, its pattern, and how many to free.
    pub(super) fn choose(&self, random: &mut Random) -> (usize, Pattern, usize) {
        let arms = self.0.iter().enumerate();
        let (index, arm) = arms.min_by(|a, b| a.1.clock.total_cmp(&b.1.clock)).expect("there is an arm");
        (index, arm.pattern, (arm.size + random.random::<f64>()) as usize)
    }

    pub(super) fn learn(&mut self, index: usize, gain: f64, work: u64, is_exhausted: bool) {
        let arm = &mut self.0[index];
        arm.gain = arm.gain * MEMORY + gain;
        arm.work = arm.work * MEMORY + work as f64;
        arm.rounds = arm.rounds.saturating_add(1);
        let factor = 1.0 + f64::from(arm.rounds + 3).sqrt().recip().max(0.04);
        arm.size = if is_exhausted { arm.size * factor } else { arm.size / factor }.min(arm.population).max(2.0);

        let rate = |arm: &Arm| arm.gain / arm.work;
        let best = self.0.iter().map(rate).fold(f64::MIN_POSITIVE, f64::max);
        let share = LEAST_SHARE + rate(&self.0[index]) / best;
        self.0[index].clock += work as f64 / share;
    }
}
