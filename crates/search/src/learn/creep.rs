//! Noticing that refutations creep, and skipping to where they lead.
//!
//! A learner rules out one range of values at a time. If the true cause of a failure is a relation, such as the order
//! of two tasks, it may meet that failure again for each unit of time. Work that goes into such tiny steps earns credit
//! for [reasoning by cases](conche_engine::Engine::raise_by_cases), whose effort does not depend on the unit. Credit is
//! granted in lots that double, so one of them is enough for that reasoning to run to its end. Where it never is, or
//! the steps were not so tiny, it has taken only a part of the work.

use conche_engine::{Atom, Comparison, FAR, IntView};

use crate::State;

/// A step is tiny if it takes this many to cross the domain.
const TINY: u64 = 128;
/// Nothing is granted before so many tiny steps, which spares short searches such as the rounds of LNS.
const FIRST_TINY_STEPS: u64 = 100;
/// If it takes `n` steps to cross the domain, each earns `n` parts in this many of its work, and at most half.
const STEPS_PER_SHARE: u64 = 1 << 14;
/// A step counts as no shorter than the last over this, so that two close values by chance earn little.
const STRIDE_DECAY: u64 = 4;

/// The refutations that move one bound.
#[derive(Clone, Copy)]
struct Track {
    value: i64,
    /// About the longest of its recent steps.
    stride: u64,
    at: Reading,
}

/// The search's own work, and the credit that it has earned.
#[derive(Clone, Copy, Default)]
struct Reading {
    work: u64,
    credit: u64,
}

#[derive(Default)]
pub(crate) struct Creep {
    /// Two for each variable.
    tracks: Vec<Option<Track>>,
    tiny_steps: u64,
    /// At the last refutation, and at the last one before the last restart.
    latest: Reading,
    before_run: Reading,
    restarts: u64,
    granted: u64,
    spent: u64,
    /// The lots since the last one that pruned. Every second one halves the worth of a step.
    fruitless_lots: u32,
}

impl Creep {
    /// Looks at the last refutation, at the fixpoint that follows it. Tells whether the engine needs to propagate.
    #[inline]
    pub(crate) fn resume(&mut self, state: &mut State) -> bool {
        match state.refuted.take() {
            Some(atom) => self.follow(atom, state),
            None => false,
        }
    }

    fn follow(&mut self, atom: Atom, state: &mut State) -> bool {
        let x = pushed_by(atom, state);
        self.track(x, atom.value(), state);
        if self.tiny_steps >= FIRST_TINY_STEPS && self.latest.credit >= 2 * self.granted {
            self.granted = self.latest.credit;
            self.fruitless_lots += 1;
        }
        if self.spent >= self.granted {
            return false;
        }
        let before = state.work();
        let outcome = state.engine.raise_by_cases(x, self.granted - self.spent);
        self.spent += state.work() - before;
        if outcome == Ok(false) {
            return false;
        }
        self.fruitless_lots = 0;
        true
    }

    /// Credits the work since the last refutation that pushed `x`.
    fn track(&mut self, x: IntView, value: i64, state: &State) {
        if std::mem::replace(&mut self.restarts, state.restarts()) != state.restarts() {
            self.before_run = self.latest;
        }
        self.latest.work = state.work() - self.spent;
        let width = width(x, state);
        if width < TINY || state.is_ordinal(x.var()) {
            return;
        }
        let place = 2 * x.var().index() + usize::from(x.is_negated());
        if self.tracks.len() <= place {
            self.tracks.resize(place + 1, None);
        }
        let mut stride = width;
        if let Some(last) = self.tracks[place] {
            if last.value == value {
                return;
            }
            stride = last.value.abs_diff(value).max(last.stride / STRIDE_DECAY);
            let steps_across = width / stride;
            self.tiny_steps += u64::from(steps_across >= TINY);
            // Earlier runs did not go into this step. Nor is work credited twice, when the steps of two bounds nest.
            let since = if last.at.work >= self.before_run.work { last.at } else { self.before_run };
            let worth = (steps_across >> (self.fruitless_lots / 2).min(63)).min(STEPS_PER_SHARE / 2);
            let earned = (self.latest.work - since.work).saturating_mul(worth) / STEPS_PER_SHARE;
            self.latest.credit = self.latest.credit.max(since.credit + earned);
        }
        self.tracks[place] = Some(Track { value, stride, at: self.latest });
    }
}

/// The view whose lower bound `atom` has raised. Holes between the bounds take turns at the two.
fn pushed_by(atom: Atom, state: &State) -> IntView {
    let (x, value) = (atom.var().view(), atom.value());
    let is_upper = match atom.comparison() {
        Comparison::AtLeast | Comparison::Equal => false,
        Comparison::AtMost => true,
        Comparison::Differs if value < state.min(x) => false,
        Comparison::Differs => value > state.max(x) || value % 2 == 0,
    };
    if is_upper { -x } else { x }
}

/// The width of `x` at the root, or here if it has no bounds there.
fn width(x: IntView, state: &State) -> u64 {
    if state.root_min(x) > -FAR && state.root_max(x) < FAR {
        state.root_max(x).abs_diff(state.root_min(x))
    } else {
        state.max(x).abs_diff(state.min(x))
    }
}
