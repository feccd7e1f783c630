//! What a conclusion of the search by cases rests on.

use super::tableau::{Bound, Clash, Premise};
use crate::{Atom, FAR, Store};

/// The search assumes at most so many cases at once: one for each bit of a proof's `assumptions`.
pub(super) const DEEPEST: u32 = u128::BITS;

#[derive(Clone, Debug, Default)]
pub(super) struct Proof {
    /// Atoms that hold in the store. They are only kept while it logs reasons.
    pub(super) atoms: Vec<Atom>,
    /// A bit for the depth of each assumed case.
    assumptions: u128,
    pub(super) needs_goal: bool,
}

impl Proof {
    pub(super) fn assumption(depth: u32) -> Self {
        Self { assumptions: 1 << depth, ..Self::default() }
    }

    /// Takes out the assumption at `depth`, and tells whether it had it.
    pub(super) fn discharge(&mut self, depth: u32) -> bool {
        let had = self.assumptions & 1 << depth != 0;
        self.assumptions &= !(1 << depth);
        had
    }

    pub(super) fn add_atom(&mut self, atom: Atom, store: &Store) {
        if store.log.is_recording() && !(atom.is_bound() && store.root_min(atom.side().view()) >= atom.raw) {
            self.atoms.push(atom);
        }
    }

    /// Adds what `bound` rests on. `proofs` are those that premises name.
    pub(super) fn add_bound(&mut self, bound: Bound, proofs: &[Self], store: &Store) {
        match bound.premise {
            Premise::Store(side) => self.add_atom(Atom::bound(side, bound.least as i64), store),
            Premise::Goal => self.needs_goal = true,
            Premise::Proof(number) => {
                let other = &proofs[number];
                self.atoms.extend(&other.atoms);
                self.assumptions |= other.assumptions;
                self.needs_goal |= other.needs_goal;
            }
        }
    }

    /// Adds the bounds of `clash`. Those of the store are weakened as far as its excess allows.
    pub(super) fn add_clash(&mut self, clash: &Clash, proofs: &[Self], store: &Store) {
        let mut slack = clash.excess - 1;
        for &(weight, mut bound) in &clash.bounds {
            if let Premise::Store(side) = bound.premise {
                let weakest = store.root_min(side.view()).max(1 - FAR);
                let drop = (slack / weight).min(bound.least - i128::from(weakest));
                slack -= drop * weight;
                bound.least -= drop;
            }
            self.add_bound(bound, proofs, store);
        }
        self.drop_implied();
    }

    pub(super) fn drop_implied(&mut self) {
        self.atoms.sort_unstable_by(|a, b| b.cmp(a));
        self.atoms.dedup_by(|weaker, stronger| stronger.implies(*weaker));
    }
}
