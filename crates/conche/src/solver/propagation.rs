//! What propagation alone can tell, in the current scope and under the assumptions.

use conche_engine::{Atom, Engine, Halt, IntView};

use crate::{Constraint, Error, IntSet, IntVar, Solver, Subject};

impl Solver {
    /// Ends the current solve and propagates without search, in the current scope and under the assumptions.
    ///
    /// It returns the values that each of `vars` can still take, or nothing if propagation fails. If the stop flag
    /// or a lack of memory cuts it short, the domains are as far as it got.
    pub fn propagate(&mut self, vars: impl IntoIterator<Item = IntVar>) -> Result<Option<Vec<IntSet>>, Error> {
        let vars: Vec<IntVar> = vars.into_iter().collect();
        self.admit(Subject::Argument("propagate"), &Constraint::all(vars.iter().map(|var| var.ge(0))))?;
        let views: Vec<IntView> = vars.into_iter().map(|var| self.views().var(var)).collect();
        Ok(self.read_fixpoint(Atom::TRUE, |engine| views.into_iter().map(|x| engine.domain(x)).collect()))
    }

    /// Ends the current solve, and tells whether a constraint is sure to hold, sure to be broken, or neither, as far as
    /// [propagation](Self::propagate) can see. If that fails even without the constraint, it counts as broken.
    ///
    /// To ask at a node of the search, give a monitor its [`atom`](Self::atom).
    #[track_caller]
    pub fn holds(&mut self, constraint: impl Into<Constraint>) -> Result<Option<bool>, Error> {
        let atom = self.atom(constraint)?;
        let mut is_refuted = |atom| self.read_fixpoint(atom, |_| ()).is_none();
        let truth = if is_refuted(atom) { Some(false) } else { is_refuted(!atom).then_some(true) };
        Ok(truth.filter(|_| !self.engine().met_invented_bound()))
    }

    /// Reads the domains once `last` is assumed too, unless propagation fails.
    fn read_fixpoint<T>(&mut self, last: Atom, read: impl FnOnce(&Engine) -> T) -> Option<T> {
        let engine = self.search.engine_mut();
        engine.interrupt_mut().push(self.options.limits.on_memory_alone().watch());
        let mut outcome = engine.propagate();
        for atom in self.scopes.selectors().chain(self.assumptions.iter().copied()).chain([last]) {
            outcome = outcome.and_then(|()| {
                if engine.holds(!atom) {
                    return Err(Halt::Conflict);
                }
                engine.decide(atom);
                engine.propagate()
            });
        }
        let reading = (outcome != Err(Halt::Conflict)).then(|| read(engine));
        engine.interrupt_mut().pop();
        engine.backtrack_to(0);
        reading
    }
}
