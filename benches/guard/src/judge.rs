//! What counts as a wrong answer, and what as a loss.

use conche::BuiltIn;

use crate::run::Run;

/// Work is compared with this much added, since a few milliseconds more are no loss.
const NEGLIGIBLE_WORK: f64 = 2e6;
/// Values and bounds are compared as if they were at least this large, since a step of 1 is the least that there is.
const SMALLEST_SCALE: i64 = 20;

/// One way in which a run can be worse than its baseline.
pub(crate) struct Measure {
    pub(crate) name: &'static str,
    /// By what factor the new run is worse than the old one, if the measure applies.
    pub(crate) factor: fn(new: &Run, old: &Run) -> Option<f64>,
    /// The greatest factor on one problem. It is wide, since any change to a search moves single problems both ways.
    pub(crate) tolerance: f64,
    /// The greatest geometric mean of the factors over all problems.
    pub(crate) total_tolerance: f64,
}

pub(crate) const MEASURES: [Measure; 4] = [
    Measure { name: "work", factor: work_to_finish, tolerance: 3.0, total_tolerance: 1.25 },
    Measure { name: "first", factor: work_to_first, tolerance: 5.0, total_tolerance: 1.25 },
    Measure { name: "value", factor: value, tolerance: 1.15, total_tolerance: 1.015 },
    Measure { name: "bound", factor: bound, tolerance: 1.3, total_tolerance: 1.03 },
];

fn work_factor(new: u64, old: u64) -> f64 {
    (new as f64 + NEGLIGIBLE_WORK) / (old as f64 + NEGLIGIBLE_WORK)
}

/// A run that does not finish counts with the work at its limit.
fn work_to_finish(new: &Run, old: &Run) -> Option<f64> {
    if !new.is_finished && !old.is_finished {
        return None;
    }
    Some(work_factor(new.work, old.work))
}

fn work_to_first(new: &Run, old: &Run) -> Option<f64> {
    Some(work_factor(new.first, old.first))
}

/// The factor for a number that has become worse by `loss`, beside values of this magnitude.
fn loss_factor(loss: i64, magnitude: i64) -> f64 {
    let factor = 1.0 + loss.abs() as f64 / magnitude.abs().max(SMALLEST_SCALE) as f64;
    if loss >= 0 { factor } else { 1.0 / factor }
}

fn value(new: &Run, old: &Run) -> Option<f64> {
    if new.is_finished && old.is_finished {
        return None;
    }
    let old = old.value?;
    Some(new.value.map_or(f64::INFINITY, |new| loss_factor(new - old, old)))
}

fn bound(new: &Run, old: &Run) -> Option<f64> {
    if new.is_finished && old.is_finished {
        return None;
    }
    let (magnitude, old) = (old.value?, old.bound?);
    Some(new.bound.map_or(f64::INFINITY, |new| loss_factor(old - new, magnitude)))
}

/// Whether one run has a solution that the other has proved not to exist. No tolerance applies to that.
pub(crate) fn contradict(new: &Run, old: &Run) -> bool {
    let beats = |finder: &Run, prover: &Run| {
        let least = if prover.is_finished { Some(prover.value.unwrap_or(i64::MAX)) } else { prover.bound };
        finder.value.zip(least).is_some_and(|(value, least)| value < least)
    };
    beats(new, old) || beats(old, new)
}

pub(crate) fn geometric_mean(factors: &[f64]) -> f64 {
    (factors.iter().map(|factor| factor.ln()).sum::<f64>() / factors.len().max(1) as f64).exp()
}

/// Each technique, and the number of problems on which it earned something.
pub(crate) fn earnings(runs: &[Run]) -> [(&'static str, usize); BuiltIn::ALL.len()] {
    BuiltIn::ALL.map(BuiltIn::name).map(|name| {
        (name, runs.iter().filter(|run| run.finders.contains(&name) || run.provers.contains(&name)).count())
    })
}
