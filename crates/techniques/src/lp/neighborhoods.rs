//! The neighbourhoods of the root's point.
//!
//! RINS (Danna, Rothberg and Le Pape) keeps the columns on which that point and the best solution agree. RENS
//! (Berthold) confines each column to the integers next to its value, so it needs no solution. Both keep a random
//! part of that, which shrinks when rounds are refuted and grows when they do not finish.

use conche_engine::{Atom, Comparison};
use conche_portfolio::{Info, Report, Technique};
use conche_relax::Rounding;
use conche_search::State;
use conche_search::lns::{Lns, Neighborhood};
use conche_search::strategy::Sequence;

use super::Relaxer;
use super::guided::ByPoint;
use crate::tree::TreeSearch;

/// The part of the work so far that a round may take.
pub(super) const WORK_PER_ROUND: f64 = 0.05;
/// Their worth is this power of the relaxation's strength, and at least this much.
const POWER_OF_STRENGTH: i32 = 4;
const LEAST_WORTH: f64 = 0.03;

/// RINS if it `needs_solution`, and else RENS. Both need an objective.
pub(crate) fn around_root_point(
    info: Info,
    relaxer: Relaxer,
    needs_solution: bool,
    rest: Sequence,
) -> Option<Box<dyn Technique>> {
    relaxer.objective.as_ref()?;
    let handle = relaxer.handle;
    let roundings = move |state: &State| state.on_demand(handle).around_root_point().collect();
    let neighborhood = AroundRootPoint::new(roundings, needs_solution);
    let mover = Lns::new(ByPoint::new(relaxer.clone(), rest), neighborhood).work_per_round(WORK_PER_ROUND);
    let report = move |state: &State| {
        if !relaxer.has_root_point(state) || (needs_solution && state.best().is_none()) {
            return None;
        }
        let strength = if relaxer.has_resources { 0.0 } else { relaxer.strength(state) };
        Some(Report { worth: strength.powi(POWER_OF_STRENGTH).max(LEAST_WORTH), has_gained: false })
    };
    Some(Box::new(TreeSearch { info, mover, report }))
}

pub(super) struct AroundRootPoint<F> {
    /// It gives the integers next to the root's point.
    roundings: F,
    needs_solution: bool,
    /// The chance that a variable is left free all the same.
    freed: f64,
    kept: Vec<Atom>,
}

impl<F> AroundRootPoint<F> {
    pub(super) fn new(roundings: F, needs_solution: bool) -> Self {
        Self { roundings, needs_solution, freed: 0.02, kept: Vec::new() }
    }
}

impl<F: Fn(&State) -> Vec<Rounding> + Send> Neighborhood for AroundRootPoint<F> {
    fn open(&mut self, state: &mut State) {
        let is_in_best = |atom: &Atom| state.best_value(atom.var().view()).is_some_and(|value| atom.accepts(value));
        let is_kept = |rounding: &Rounding| {
            !self.needs_solution || (rounding.is_integral && rounding.atoms.iter().all(is_in_best))
        };
        self.kept.clear();
        self.kept.extend((self.roundings)(state).into_iter().filter(is_kept).flat_map(|rounding| rounding.atoms));
        // Ruling values out one by one would take a decision for each column, and a variable that keeps one is fixed anyway.
        self.kept.retain(|&atom| !state.holds(atom) && atom.comparison() != Comparison::Differs);

        // A variable is freed with all its atoms, or its other atoms would hold it in place.
        let salt = state.random_below(u64::MAX);
        let draw = |atom: &Atom| {
            (atom.var().index() as u64 ^ salt)
                .wrapping_mul(0x9e37_79b9_7f4a_7c15)
                .rotate_left(29)
                .wrapping_mul(salt | 1)
        };
        self.kept.retain(|atom| draw(atom) as f64 >= self.freed * u64::MAX as f64);
        self.kept.sort_by_key(draw);
    }

    fn fix(&mut self, _: &mut State) -> Option<Atom> {
        self.kept.pop()
    }

    fn restrict_less(&mut self) {
        self.freed = (self.freed * 1.2 + 0.01).min(0.95);
    }

    fn restrict_more(&mut self) {
        self.freed /= 1.3;
    }

    fn is_complete(&self) -> bool {
        false
    }

    fn needs_solution(&self) -> bool {
        self.needs_solution
    }
}
