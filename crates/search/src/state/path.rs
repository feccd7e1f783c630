//! The path from the root: going down, going up, pinning and restarting.

use conche_engine::Atom;

use super::State;
use crate::Step;

/// A choice: an atom to try first. If it leads nowhere, its negation is tried.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Decision {
    atom: Atom,
    is_greedy: bool,
    /// Whether the variables that tell solutions apart were all fixed before it.
    pub(crate) only_completes: bool,
}

impl Decision {
    /// The same decision, whose negation is never tried. A search that skips a branch proves nothing.
    ///
    /// A learner may still derive the negation, and the search then goes there.
    pub fn greedy(self) -> Self {
        Self { is_greedy: true, ..self }
    }

    /// The atom to try.
    #[inline]
    pub fn atom(self) -> Atom {
        self.atom
    }

    /// Whether its negation is never tried.
    pub fn is_greedy(self) -> bool {
        self.is_greedy
    }
}

impl From<Atom> for Decision {
    #[inline]
    fn from(atom: Atom) -> Self {
        Self { atom, is_greedy: false, only_completes: false }
    }
}

/// Why the search cannot go on from where it was.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DeadEnd {
    /// No new solution lies under the first so many decisions of the path, or of the pinned ones.
    Refuted(usize),
    /// The search under the first so many decisions is over, but has skipped a branch. That is no nogood.
    Abandoned(usize),
    /// A learner has already moved to an open node, perhaps above pinned decisions.
    Repaired,
}

impl DeadEnd {
    /// The end of the subtree under the first `depth` decisions.
    pub(crate) fn at(depth: usize, has_skipped: bool) -> Self {
        if has_skipped { Self::Abandoned(depth) } else { Self::Refuted(depth) }
    }
}

impl State {
    /// The refutations on the path, each with its level, ascending.
    pub(crate) fn refutations(&self) -> &[(usize, Atom)] {
        &self.refutations
    }

    /// The decisions from the root to here.
    #[inline]
    pub fn path(&self) -> &[Decision] {
        &self.path
    }

    /// Opens a level with a decision that is not false. The engine must be at a fixpoint.
    #[inline]
    pub fn decide(&mut self, decision: impl Into<Decision>) {
        let mut decision = decision.into();
        debug_assert!(
            self.pinned.get(self.level()).is_none_or(|&atom| atom == decision.atom),
            "pinned ones come first"
        );
        if let Some(projection) = &self.projection {
            decision.only_completes = projection.is_fixed(&mut self.engine);
        }
        self.statistics.nodes += 1;
        self.observed(Step::Down(decision.atom), |state| {
            state.path.push(decision);
            state.engine.decide(decision.atom);
        });
        self.statistics.max_depth = self.statistics.max_depth.max(self.path.len());
    }

    /// Undoes the decisions after the first `depth`. Those that are pinned will be made again.
    #[inline]
    pub fn backtrack_to(&mut self, depth: usize) {
        if depth >= self.path.len() {
            return;
        }
        self.statistics.backtracks += (self.path.len() - depth) as u64;
        self.observed(Step::Up, |state| {
            state.engine.backtrack_to(depth);
            state.path.truncate(depth);
        });
        while self.refutations.last().is_some_and(|&(level, _)| level > depth) {
            self.refutations.pop();
        }
        self.activity.backtrack_to(depth);
    }

    /// Makes `atom` true here, as proved from the decisions of `reason`, or from all of them. If that fails, the
    /// next propagation says so.
    #[inline]
    pub fn refute(&mut self, atom: Atom, reason: Option<&[Atom]>) {
        self.statistics.nodes += 1;
        self.refutations.push((self.path.len(), atom));
        self.refuted = Some(atom);
        let _ = self.observed(Step::Refute(atom), |state| match reason {
            Some(reason) => state.engine.imply(atom, reason.iter().copied()),
            None => state.engine.deduce(atom),
        });
    }

    /// Leaves a dead end as depth-first search does, by the other branch of the last decision that has one.
    ///
    /// If only pinned decisions are left, it returns the dead end that they are.
    #[inline]
    pub fn take_other_branch(&mut self, mut dead_end: DeadEnd) -> Result<(), DeadEnd> {
        loop {
            let (DeadEnd::Refuted(depth) | DeadEnd::Abandoned(depth)) = dead_end else { return Ok(()) };
            if depth <= self.pinned.len() {
                return Err(dead_end);
            }
            let last = self.path[depth - 1];
            if last.is_greedy {
                dead_end = DeadEnd::Abandoned(depth - 1);
                continue;
            }
            self.backtrack_to(depth - 1);
            if dead_end == DeadEnd::Refuted(depth) {
                self.refute(!last.atom, None);
            } else {
                self.decide(Decision::from(!last.atom).greedy());
            }
            return Ok(());
        }
    }

    /// The pinned decisions. The first [`base`](Self::base) are the goal's.
    #[inline]
    pub fn pinned(&self) -> &[Atom] {
        &self.pinned
    }

    /// The number of decisions that the goal has pinned: its selector and its assumptions.
    #[inline]
    pub fn base(&self) -> usize {
        self.base
    }

    /// Pins the whole path, and `atom` after it. The loop decides it next, or reports it as refuted if it is false.
    pub fn pin(&mut self, atom: Atom) {
        let free = self.path.iter().skip(self.pinned.len());
        self.pinned.extend(free.map(|decision| decision.atom).chain([atom]));
    }

    /// Keeps only the first `depth` pinned decisions, and at least the goal's. The path is left as it is.
    pub fn unpin_to(&mut self, depth: usize) {
        self.pinned.truncate(depth.max(self.base));
    }

    /// Goes back to the first `depth` pinned decisions, and counts a restart.
    pub fn restart(&mut self, depth: usize) {
        self.statistics.restarts += 1;
        self.observed(Step::Restart, |state| {
            state.unpin_to(depth);
            state.backtrack_to(state.pinned.len());
        });
    }

    /// Restarts, and keeps what the path has refuted below `depth` as clauses, so that it is not searched again
    /// (the reduced nld-nogoods of Lecoutre, Sais, Tabary and Vidal).
    pub fn restart_with_nogoods(&mut self, depth: usize) {
        let floor = depth.max(self.base).min(self.pinned.len());
        let nogoods = self.nogoods_below(floor);
        self.restart(depth);
        self.add_nogoods(nogoods);
    }

    /// Goes to the root, keeping what the path has refuted as clauses, and switches the event log.
    pub(crate) fn switch_logging(&mut self, on: bool) {
        let nogoods = self.nogoods_below(0);
        self.backtrack_to(0);
        self.engine.set_logging(on);
        self.add_nogoods(nogoods);
    }

    fn nogoods_below(&self, floor: usize) -> Nogoods {
        let refutations: Vec<_> = self.refutations.iter().copied().filter(|&(level, _)| level > floor).collect();
        let depth = refutations.last().map_or(0, |&(level, _)| level);
        Nogoods { escapes: self.path[..depth].iter().map(|decision| !decision.atom).collect(), refutations }
    }

    /// Adds each nogood. On a deep path, those that share a long prefix reach it through one new Boolean, so that
    /// memory follows the depth and not its square.
    fn add_nogoods(&mut self, nogoods: Nogoods) {
        const LONGEST_PREFIX: usize = 64;

        let (mut stand_in, mut covered) = (Atom::FALSE, 0);
        for (level, atom) in nogoods.refutations {
            self.statistics.nogoods += 1;
            if level - covered > LONGEST_PREFIX && self.level() == 0 {
                let reached = self.engine.poster().new_bool().atom();
                let escapes = nogoods.escapes[covered..level].iter().copied().chain([stand_in]);
                let _ = self.engine.add_clause(escapes.clone().chain([reached]));
                let _ = escapes.into_iter().try_for_each(|escape| self.engine.add_clause([!reached, !escape]));
                (stand_in, covered) = (!reached, level);
            }
            let _ = self.engine.add_clause(nogoods.escapes[covered..level].iter().copied().chain([stand_in, atom]));
        }
    }
}

/// Each refutation holds unless one of the escapes before its level does.
struct Nogoods {
    escapes: Vec<Atom>,
    refutations: Vec<(usize, Atom)>,
}
