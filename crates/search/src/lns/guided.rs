//! Neighbourhoods that find the structure of the problem for themselves: by propagation (Perron, Shaw and Furnon) or
//! by explanations (Prud'homme, Lorca and Jussien).

use conche_engine::{Atom, IntView};

use super::Neighborhood;
use crate::State;

/// How a [`Guided`] neighbourhood chooses.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Guide {
    /// Keeps next the variable that the earlier ones have narrowed most, until the search space is small enough.
    Propagation,
    /// Frees next the variable that the earlier ones would narrow most.
    ReversePropagation,
    /// Frees first the variables whose values explain why the best solution is no better. If the learner keeps no
    /// log, the explanation is the one variable that ran into the cut.
    Explanation,
}

#[derive(Clone, Copy, Debug)]
struct Candidate {
    view: IntView,
    value: i64,
    /// Its size at the start of the round.
    size: u64,
    /// How closely it is tied to the variables that were chosen before it.
    closeness: f64,
}

impl Candidate {
    fn share_lost(&self, state: &State) -> f64 {
        1.0 - state.size(self.view) as f64 / self.size as f64
    }
}

/// Keeps the best values of some variables, as its [`Guide`] says. It frees more after a round that is refuted, and
/// fewer after one that is too large.
#[derive(Clone, Debug)]
pub struct Guided {
    views: Vec<IntView>,
    guide: Guide,
    freed: f64,
    /// The variables that may still be kept, in a random order. The last is the next.
    candidates: Vec<Candidate>,
    /// Once the round is planned: the logarithm of the search space at which it has kept enough.
    enough: Option<f64>,
}

impl Guided {
    /// A neighbourhood over `views`.
    pub fn new(views: impl IntoIterator<Item = IntView>, guide: Guide) -> Self {
        Self { views: views.into_iter().collect(), guide, freed: 0.15, candidates: Vec::new(), enough: None }
    }

    fn log_space(&self, state: &State) -> f64 {
        self.views.iter().map(|&x| (state.size(x) as f64).ln()).sum()
    }

    fn plan(&mut self, state: &mut State) {
        let candidate =
            |&view| Some(Candidate { view, value: state.best_value(view)?, size: state.size(view), closeness: 0.0 });
        self.candidates = self.views.iter().filter_map(candidate).filter(|candidate| candidate.size > 1).collect();
        for last in (1..self.candidates.len()).rev() {
            self.candidates.swap(last, state.random_below(last as u64 + 1) as usize);
        }
        let count = ((self.candidates.len() as f64 * self.freed).ceil() as usize).min(self.candidates.len());
        match self.guide {
            Guide::Propagation => {}
            Guide::ReversePropagation => (0..count).for_each(|_| self.free_closest(state)),
            Guide::Explanation => {
                state.look_ahead(|state| self.blame(state));
                self.candidates.sort_by(|a, b| a.closeness.total_cmp(&b.closeness));
                self.candidates.truncate(self.candidates.len() - count);
            }
        }
        self.enough = Some(self.log_space(state) * self.freed);
    }

    fn move_closest_last(&mut self) {
        let places = 0..self.candidates.len();
        let closeness = |place: usize| self.candidates[place].closeness;
        if let Some(closest) = places.clone().max_by(|&a, &b| closeness(a).total_cmp(&closeness(b))) {
            self.candidates.swap(closest, places.end - 1);
        }
    }

    fn free_closest(&mut self, state: &mut State) {
        self.move_closest_last();
        let Some(atom) = self.candidates.pop().and_then(|freed| state.step_towards(freed.view, freed.value)) else {
            return;
        };
        state.look_ahead(|state| {
            if state.try_out(atom) {
                self.candidates.iter_mut().for_each(|other| other.closeness += other.share_lost(state));
            }
        });
    }

    /// Plays the best solution again until it runs into the cut, and marks the variables behind that.
    fn blame(&mut self, state: &mut State) {
        let (floor, mut deciders) = (state.level(), Vec::new());
        for place in 0..self.candidates.len() {
            let Candidate { view, value, .. } = self.candidates[place];
            let mut is_alive = true;
            while is_alive && let Some(atom) = state.step_towards(view, value) {
                deciders.push(place);
                is_alive = state.try_out(atom);
            }
            if is_alive && state.contains(view, value) {
                continue;
            }
            self.candidates[place].closeness = 1.0;
            if state.is_logging() && (is_alive || state.has_failed()) {
                let levels = state.levels_behind(is_alive.then(|| view.ne(value)));
                for level in levels.into_iter().filter(|&level| level > floor) {
                    self.candidates[deciders[level - floor - 1]].closeness = 1.0;
                }
            }
            return;
        }
    }
}

impl Neighborhood for Guided {
    fn open(&mut self, _: &mut State) {
        self.enough = None;
    }

    fn fix(&mut self, state: &mut State) -> Option<Atom> {
        if self.is_complete() {
            return None;
        }
        if self.enough.is_none() {
            self.plan(state);
        }
        if self.guide == Guide::Propagation {
            self.enough.filter(|&enough| self.log_space(state) > enough)?;
            self.candidates.retain(|each| state.step_towards(each.view, each.value).is_some());
            self.candidates.iter_mut().for_each(|each| each.closeness = each.share_lost(state));
            self.move_closest_last();
        }
        loop {
            let next = self.candidates.last()?;
            match state.step_towards(next.view, next.value) {
                Some(atom) => return Some(atom),
                None => self.candidates.pop(),
            };
        }
    }

    fn restrict_less(&mut self) {
        self.freed = (self.freed * 1.04 + 1e-4).min(1.0);
    }

    fn restrict_more(&mut self) {
        self.freed = (self.freed / 1.08).max(1e-4);
    }

    fn is_complete(&self) -> bool {
        self.freed >= 1.0
    }
}
