//! Neighbourhoods that free a share of the variables, and adapt that share to how their rounds end.

use conche_engine::{Atom, IntView};

use super::Neighborhood;
use crate::State;

/// Which variables a [`RandomNeighborhood`] frees.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Shape {
    /// Any, with equal chances.
    Random,
    /// One or two runs of neighbours in the given order, such as rows of a matrix.
    Segments,
    /// One or two runs in the order of their values, such as a window of time or the contents of a bin.
    Values,
}

impl Shape {
    /// All of them.
    pub const ALL: [Self; 3] = [Self::Random, Self::Segments, Self::Values];
}

/// Keeps the best values of some variables and frees the others. It frees more after a round that is refuted, and
/// fewer after one that is too large.
#[derive(Clone, Debug)]
pub struct RandomNeighborhood {
    views: Vec<IntView>,
    shape: Shape,
    freed: f64,
    /// The share that the user chose, if any.
    chosen: Option<f64>,
    is_on_backdoor: bool,
    kept: Vec<IntView>,
}

impl RandomNeighborhood {
    /// A neighbourhood over `views`.
    pub fn new(views: impl IntoIterator<Item = IntView>, shape: Shape) -> Self {
        let views = views.into_iter().collect();
        Self { views, shape, freed: 0.15, chosen: None, is_on_backdoor: false, kept: Vec::new() }
    }

    /// Leaves free, besides its share, the views that are not in the backdoor of the best solution: the decisions whose
    /// values give all the others theirs by propagation.
    pub fn on_backdoor(self) -> Self {
        Self { is_on_backdoor: true, ..self }
    }

    /// Frees this share, from 0 to 1, after each new solution, and never less. Refuted rounds still raise it.
    pub fn freeing(self, share: f64) -> Self {
        Self { freed: share.clamp(0.0, 1.0), chosen: Some(share.clamp(0.0, 1.0)), ..self }
    }
}

fn shuffle(views: &mut [IntView], state: &mut State) {
    (1..views.len()).rev().for_each(|last| views.swap(last, state.random_below(last as u64 + 1) as usize));
}

impl Neighborhood for RandomNeighborhood {
    fn record(&mut self, _: &mut State) {
        self.freed = self.chosen.unwrap_or(self.freed);
    }

    fn open(&mut self, state: &mut State) {
        self.kept.clear();
        let is_open = |x: IntView| state.root_min(x) < state.root_max(x);
        self.kept
            .extend(self.views.iter().filter(|&&x| is_open(x) && (!self.is_on_backdoor || state.backdoor.admits(x))));
        let mut left = ((self.kept.len() as f64 * self.freed + state.random_fraction()) as usize).min(self.kept.len());
        if self.shape != Shape::Segments {
            shuffle(&mut self.kept, state);
        }
        if self.shape == Shape::Values {
            self.kept.sort_by_key(|&x| state.best_value(x));
        }
        for runs in (1..=1 + state.random_below(2) as usize).rev() {
            let start = state.random_below(self.kept.len().max(1) as u64) as usize;
            self.kept.rotate_left(start);
            self.kept.truncate(self.kept.len() - left / runs);
            left -= left / runs;
        }
        shuffle(&mut self.kept, state);
    }

    fn fix(&mut self, state: &mut State) -> Option<Atom> {
        let x = self.kept.pop()?;
        Some(state.best_value(x).map_or(Atom::TRUE, |value| x.eq(value)))
    }

    fn restrict_less(&mut self) {
        self.freed = (self.freed * if self.chosen.is_none() { 1.04 } else { 1.002 } + 1e-4).min(1.0);
    }

    fn restrict_more(&mut self) {
        self.freed = (self.freed / 1.08).max(self.chosen.unwrap_or(0.0));
    }

    fn is_complete(&self) -> bool {
        self.freed >= 1.0
    }
}
