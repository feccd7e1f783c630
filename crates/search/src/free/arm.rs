//! One move of free search, with the share of the work that it has earned.

use super::Emphasis;
use super::emphasis::{Role, Stage};
use super::proposing::Proposing;
use crate::State;
use crate::moves::Move;

/// A share of 0 would put an arm's clock out of reach for good.
const LEAST_SHARE: f64 = 1e-6;

pub(super) type Shares = Box<dyn Fn(&State) -> Option<(f64, f64)> + Send>;

/// Who says how much of the work an arm may have.
pub(super) enum Allotment {
    Role(Role),
    Own(Shares),
}

pub(super) enum Mover {
    Tree(Box<dyn Move>),
    /// It can also work in the middle of another arm's dive.
    Proposing(Proposing),
}

pub(super) struct Arm {
    pub(super) technique: &'static str,
    /// Whether it searches only a part of the tree, and so can find solutions but no proof.
    pub(super) only_improves: bool,
    pub(super) mover: Mover,
    allotment: Allotment,
    share: f64,
    /// Its work so far, each turn's divided by its share then. The arm that is furthest behind goes next.
    pub(super) clock: f64,
}

impl Arm {
    pub(super) fn new(mover: impl Move + 'static, role: Role, emphasis: Emphasis) -> Self {
        let (least, greatest) = emphasis.range(role, Stage::Improving);
        let (technique, only_improves, share) =
            (role.technique(), role == Role::Neighborhood, (least * greatest).sqrt());
        Self {
            technique,
            only_improves,
            mover: Mover::Tree(Box::new(mover)),
            allotment: Allotment::Role(role),
            share,
            clock: 0.0,
        }
    }

    pub(super) fn with_own_shares(technique: &'static str, mover: Mover, shares: Shares) -> Self {
        Self { technique, only_improves: false, mover, allotment: Allotment::Own(shares), share: 0.0, clock: 0.0 }
    }

    pub(super) fn improving(mut self) -> Self {
        self.only_improves = true;
        self
    }

    #[inline]
    pub(super) fn mover(&mut self) -> &mut dyn Move {
        match &mut self.mover {
            Mover::Tree(mover) => &mut **mover,
            Mover::Proposing(mover) => mover,
        }
    }

    pub(super) fn as_move(&self) -> &dyn Move {
        match &self.mover {
            Mover::Tree(mover) => &**mover,
            Mover::Proposing(mover) => mover,
        }
    }

    pub(super) fn proposes(&self) -> bool {
        matches!(self.mover, Mover::Proposing(_))
    }

    /// A proposer whose last proposal was refuted waits for a turn of its own, or it could keep any dive from ending.
    pub(super) fn may_interrupt(&self) -> bool {
        matches!(&self.mover, Mover::Proposing(proposing) if !proposing.was_refuted)
    }

    pub(super) fn is_ready(&self, state: &State) -> bool {
        match &self.allotment {
            Allotment::Role(Role::Given | Role::Active) => true,
            Allotment::Role(Role::Cores) => state.objective().is_some() && state.is_logging(),
            Allotment::Role(Role::Neighborhood) => state.best().is_some(),
            Allotment::Own(shares) => shares(state).is_some(),
        }
    }

    /// Books a turn of this much work. `range_of` gives the least and the greatest share of a role.
    pub(super) fn book(&mut self, work: f64, has_gained: bool, range_of: impl Fn(Role) -> (f64, f64), state: &State) {
        // The turns of an added move are few and long, so each says more.
        let ((least, greatest), decay) = match &self.allotment {
            Allotment::Role(role) => (range_of(*role), 0.9),
            Allotment::Own(shares) => (shares(state).unwrap_or((1.0, 1.0)), 0.5),
        };
        let least = least.max(LEAST_SHARE);
        let greatest = greatest.max(least);
        self.clock += work / self.share.clamp(least, greatest);
        self.share = (self.share * if has_gained { 2.0 } else { decay }).clamp(least, greatest);
    }
}
