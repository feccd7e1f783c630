//! The variables on which solutions must differ.

use conche_engine::{Atom, Engine, Var};
use conche_trail::Rev;
use fixedbitset::FixedBitSet;

/// The variables that tell solutions apart.
pub(crate) struct Projection {
    pub(crate) vars: Vec<Var>,
    members: FixedBitSet,
    /// The variables before this one are fixed.
    first_open: Rev<usize>,
}

impl Projection {
    pub(crate) fn new(engine: &mut Engine, vars: Vec<Var>) -> Self {
        let members = vars.iter().map(|var| var.index()).collect();
        Self { vars, members, first_open: engine.trail_mut().cell(0) }
    }

    #[inline]
    pub(crate) fn is_fixed(&self, engine: &mut Engine) -> bool {
        let first = engine.get(self.first_open);
        let fixed = self.vars[first..].iter().take_while(|var| engine.is_fixed(var.view())).count();
        if fixed > 0 {
            engine.trail_mut().set(self.first_open, first + fixed);
        }
        first + fixed == self.vars.len()
    }

    /// Whether the projected variables decide `atom`.
    pub(crate) fn covers(&self, engine: &Engine, atom: Atom) -> bool {
        let is_member = |var: Var| self.members.contains(var.index());
        is_member(atom.var())
            || engine.atom_behind(atom.var()).is_some_and(|behind| is_member(behind.var()))
            || engine.slot(atom).is_some_and(|slot| is_member(slot.int().var()))
    }
}
