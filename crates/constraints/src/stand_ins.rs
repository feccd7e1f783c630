//! A check for the propagators that add up bounds, of which some may only stand for infinity.

use conche_engine::{Context, FAR, IntView, Store};

/// Gives up the search's proof when the true bounds of a propagator are so large that, added to a stand-in, they could
/// give a value that seems to be a true bound too.
#[derive(Default)]
pub(crate) struct StandIns {
    /// Every view of the propagator, or none if all are bounded.
    views: Box<[IntView]>,
}

impl StandIns {
    pub(crate) fn among(store: &Store, views: impl Iterator<Item = IntView> + Clone) -> Self {
        if views.clone().any(|x| may_be_unbounded(store, x)) {
            Self { views: views.collect() }
        } else {
            Self::default()
        }
    }

    /// Call it at the start of each run.
    #[inline]
    pub(crate) fn check(&mut self, cx: &mut Context<'_>) {
        if !self.views.is_empty() {
            self.check_views(cx);
        }
    }

    #[inline(never)]
    fn check_views(&mut self, cx: &mut Context<'_>) {
        let distance_from_zero = |&x: &IntView| cx.min(x).max(-cx.max(x)).max(0);
        if !self.views.iter().any(|&x| may_be_unbounded(cx, x)) {
            *self = Self::default();
        } else if self.views.iter().map(distance_from_zero).fold(0, i64::saturating_add) >= FAR / 2 {
            cx.note_invented_bound();
        }
    }
}

/// Whether a bound of `x` at the root may be a stand-in. The root counts, because a reason leaves out what holds there.
pub(crate) fn may_be_unbounded(store: &Store, x: IntView) -> bool {
    let bare = x.var().view();
    store.has_unbounded() && (store.root_min(bare) <= -FAR || store.root_max(bare) >= FAR)
}
