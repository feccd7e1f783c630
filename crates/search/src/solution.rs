//! Completing a solution, and ruling it out so that it is reported once.

use conche_engine::{Atom, IntView, Var};

use crate::strategy::{Brancher, NoCreeping, Sequence, ValueOrder, VarOrder};
use crate::{DeadEnd, State};

/// The strategy that fixes what the move has left open: the projection, the rest, and last the objective.
pub(crate) fn completion(state: &State) -> Sequence {
    let objective = state.objective();
    let is_plain = |var: &Var| !state.is_ordinal(*var) && objective.is_none_or(|objective| objective.var() != *var);
    let projected = state.projection.iter().flat_map(|projection| projection.vars.iter().copied());
    let rest = state.vars().filter(|&var| state.atom_behind(var).is_none());
    let views = projected.chain(rest).filter(is_plain).map(Var::view).filter(|&x| !state.is_fixed(x));
    let objective = objective.filter(|objective| !state.is_ordinal(objective.var()));
    let in_order = |views: Vec<IntView>| Brancher::new(views, VarOrder::Input, ValueOrder::Min);
    Sequence::new().then(NoCreeping(in_order(views.collect()))).then(in_order(objective.into_iter().collect()))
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
