//! Completing a solution, and ruling it out so that it is reported once.

use conche_engine::{Atom, Engine, IntView, Var};
use conche_trail::Rev;

use crate::strategy::{Brancher, Sequence, ValueOrder, VarOrder};
use crate::{DeadEnd, State};

/// The variables that tell solutions apart.
pub(crate) struct Projection {
    vars: Vec<Var>,
    is_member: Vec<bool>,
    /// The variables before this one are fixed.
    first_open: Rev<usize>,
}

impl Projection {
    pub(crate) fn new(engine: &mut Engine, vars: Vec<Var>) -> Self {
        let mut is_member = vec![false; engine.var_count()];
        vars.iter().for_each(|var| is_member[var.index()] = true);
        Self { vars, is_member, first_open: engine.trail_mut().cell(0) }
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
    fn covers(&self, engine: &Engine, atom: Atom) -> bool {
        let is_member = |var: Var| self.is_member.get(var.index()) == Some(&true);
        is_member(atom.var())
            || engine.atom_behind(atom.var()).is_some_and(|behind| is_member(behind.var()))
            || engine.slot(atom).is_some_and(|slot| is_member(slot.int().var()))
    }
}

/// The strategy that fixes what the move has left open: the projection, the rest, and last the objective.
pub(crate) fn completion(state: &State) -> Sequence {
    let objective = state.objective();
    let is_plain = |var: &Var| !state.is_ordinal(*var) && objective.is_none_or(|objective| objective.var() != *var);
    let projected = state.projection.iter().flat_map(|projection| projection.vars.iter().copied());
    let rest = state.vars().filter(|&var| state.atom_behind(var).is_none());
    let views = projected.chain(rest).filter(is_plain).map(Var::view).filter(|&x| !state.is_fixed(x));
    let objective = objective.filter(|objective| !state.is_ordinal(objective.var()));
    let in_order = |views: Vec<IntView>| Brancher::new(views, VarOrder::Input, ValueOrder::Min);
    Sequence::new().then(in_order(views.collect())).then(in_order(objective.into_iter().collect()))
}

/// Rules out the current solution. Returns the dead end that it is, unless a clause has made the engine fail.
///
/// A search that never comes back to a node needs no clause, as long as it branched on projected variables alone.
pub(crate) fn rule_out(state: &mut State, may_come_back: bool) -> Option<DeadEnd> {
    let depth =
        state.path.iter().position(|decision| decision.only_completes).unwrap_or(state.path.len()).max(state.base);
    let mut decisions = state.path[state.base..depth].iter().map(|decision| decision.atom());
    let Some(projection) = state.projection.as_ref().filter(|it| !decisions.all(|atom| it.covers(state, atom))) else {
        return rule_out_path(state, depth, may_come_back);
    };
    let views = projection.vars.iter().map(|var| var.view());
    let elsewhere = views.flat_map(|x| match state.value(x) {
        Some(value) if !state.is_bounds_only(x) => [x.ne(value), Atom::FALSE],
        _ => [x.le(state.min(x) - 1), x.ge(state.max(x) + 1)],
    });
    let clause = elsewhere.chain(state.selector.map(|selector| !selector)).collect();
    fail_by(state, clause, depth)
}

/// Rules out all that lies under the first `depth` decisions, as [`rule_out`] does a solution.
pub(crate) fn rule_out_path(state: &mut State, depth: usize, may_come_back: bool) -> Option<DeadEnd> {
    if !may_come_back || depth <= state.base {
        return Some(DeadEnd::Refuted(depth));
    }
    fail_by(state, state.path[..depth].iter().map(|decision| !decision.atom()).collect(), depth)
}

fn fail_by(state: &mut State, clause: Vec<Atom>, depth: usize) -> Option<DeadEnd> {
    let _ = state.engine.add_clause(clause);
    (!state.is_logging()).then_some(DeadEnd::Refuted(depth))
}
