//! The engine as a learner drives it: the log's switch and the learnt clauses.

use crate::store::Origin;
use crate::{Atom, Conflict, Engine, LearntClause, Moment, Network};

impl Engine {
    /// Switches the event log, which explanations need, on or off. It is off at first, and then costs nothing.
    ///
    /// # Panics
    /// If it would change while the engine is not at its root.
    pub fn set_logging(&mut self, on: bool) {
        assert!(self.level() == 0 || on == self.is_logging(), "logging is switched at the root");
        self.network.store.log.set_enabled(on);
    }

    /// Whether the event log is on.
    #[inline]
    pub fn is_logging(&self) -> bool {
        self.network.store.log.is_enabled()
    }

    /// Adds a clause that follows from the constraints and may be forgotten, and makes its first atom true.
    ///
    /// The first atom must be open and the others false, the second at the highest level among them. All must be
    /// distinct. `glue` is the number of levels that the clause spanned.
    ///
    /// # Panics
    /// If `atoms` is empty.
    pub fn learn(&mut self, atoms: &[Atom], glue: usize) -> Result<(), Conflict> {
        if let [atom] = *atoms {
            return self.add_clause([atom]);
        }
        self.changing(|engine| {
            let cause = engine.attach_learnt(atoms, glue);
            engine.network.store.assign(engine.literals[0], cause);
            Ok(())
        })
    }

    /// Adds a clause of distinct atoms that follows from the constraints and may be forgotten, such as one that
    /// another engine has learnt.
    ///
    /// # Panics
    /// If the engine is not at its root.
    pub fn import(&mut self, atoms: &[Atom], glue: usize) -> Result<(), Conflict> {
        assert_eq!(self.level(), 0, "clauses are imported at the root");
        let open: Vec<Atom> = atoms.iter().copied().filter(|&atom| !self.holds(!atom)).collect();
        if open.len() < 3 || open.iter().any(|&atom| self.holds(atom)) {
            return self.add_clause(open);
        }
        self.attach_learnt(&open, glue);
        Ok(())
    }

    fn attach_learnt(&mut self, atoms: &[Atom], glue: usize) -> crate::store::Cause {
        let Network { store, clauses, .. } = &mut self.network;
        self.literals.clear();
        self.literals.extend(atoms.iter().map(|&atom| store.intern(atom)));
        clauses.cover(store);
        clauses.arena.decay();
        clauses.attach(&self.literals, Some(glue))
    }

    /// If a learnt clause caused the change at `moment`, raises its activity, lowers its glue to what `glue`
    /// returns for the old one, and tells so. [`Store::now`](crate::Store::now) stands for the failure.
    #[inline]
    pub fn reward(&mut self, moment: Moment, glue: impl FnOnce(&crate::Store, usize) -> usize) -> bool {
        let Network { store, clauses, .. } = &mut self.network;
        let cause = store.log.entries.get(moment.index()).map_or(store.failure.0, |entry| entry.cause);
        let Origin::Clause(clause) = cause.origin() else { return false };
        let Some(learnt) = clauses.arena.learnt(clause) else { return false };
        clauses.arena.reward(clause, glue(store, learnt.glue));
        true
    }

    /// The number of learnt clauses of three literals or more. Shorter ones are kept for good.
    #[inline]
    pub fn learnt_count(&self) -> usize {
        self.network.clauses.arena.learnt_count
    }

    /// Those clauses.
    pub fn learnt_clauses(&self) -> impl Iterator<Item = LearntClause> {
        let arena = &self.network.clauses.arena;
        arena.clauses().filter_map(|clause| arena.learnt(clause))
    }

    /// Forgets the learnt clauses that `keep` rejects, except the reasons of current changes.
    ///
    /// It must not be called between a failure and its backtrack. At the root it must follow a
    /// [`propagate`](Self::propagate) that succeeded.
    pub fn retain_learnt(&mut self, keep: impl FnMut(LearntClause) -> bool) {
        self.network.clauses.collect(&mut self.network.store, keep);
    }
}
