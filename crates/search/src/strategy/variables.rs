//! Which variable to branch on.

use std::cmp::Reverse;

use conche_engine::IntView;

use crate::State;

/// Chooses the variable of a [`Brancher`](super::Brancher). Any closure with these arguments is one.
pub trait VarSelector: Send {
    /// One of `views` that is not fixed. The first is not; the others may be.
    fn select(&mut self, views: &[IntView], state: &mut State) -> IntView;
}

impl<F: FnMut(&[IntView], &mut State) -> IntView + Send> VarSelector for F {
    fn select(&mut self, views: &[IntView], state: &mut State) -> IntView {
        self(views, state)
    }
}

/// The common choices of a variable. Ties go to the first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum VarOrder {
    /// The first.
    Input,
    /// The one with the fewest values.
    FirstFail,
    /// The one with the most values.
    AntiFirstFail,
    /// The one with the least value.
    Smallest,
    /// The one with the greatest value.
    Largest,
    /// The one in the most propagators.
    Occurrence,
    /// The one with the fewest values, and then in the most propagators.
    MostConstrained,
    /// The one with the widest gap between its two least values.
    MaxRegret,
    /// The one with the fewest values for each failure of its constraints (dom/wdeg, of Boussemart and others).
    DomWDeg,
    /// Any, with equal chances.
    Random,
}

#[inline(always)]
fn least_by<K: Ord>(views: &[IntView], state: &mut State, mut key: impl FnMut(IntView, &mut State) -> K) -> IntView {
    let mut best = (key(views[0], state), views[0]);
    for &x in &views[1..] {
        if !state.is_fixed(x) {
            let key = key(x, state);
            if key < best.0 {
                best = (key, x);
            }
        }
    }
    best.1
}

impl VarSelector for VarOrder {
    #[inline]
    fn select(&mut self, views: &[IntView], state: &mut State) -> IntView {
        let degree = |x: IntView, state: &State| Reverse(state.network().degree(x.var()));
        match self {
            Self::Input => views[0],
            Self::FirstFail => least_by(views, state, |x, state| state.size(x)),
            Self::AntiFirstFail => least_by(views, state, |x, state| Reverse(state.size(x))),
            Self::Smallest => least_by(views, state, |x, state| state.min(x)),
            Self::Largest => least_by(views, state, |x, state| Reverse(state.max(x))),
            Self::Occurrence => least_by(views, state, |x, state| degree(x, state)),
            Self::MostConstrained => least_by(views, state, |x, state| (state.size(x), degree(x, state))),
            Self::MaxRegret => {
                least_by(views, state, |x, state| Reverse(state.next(x, state.min(x)).map(|next| next - state.min(x))))
            }
            // The bits of positive floats are in the order of their values.
            Self::DomWDeg => least_by(views, state, |x, state| {
                (state.size(x) as f32 / (state.weighted_degree(x) + 1) as f32).to_bits()
            }),
            Self::Random => least_by(views, state, |_, state| state.random_below(u64::MAX)),
        }
    }
}
