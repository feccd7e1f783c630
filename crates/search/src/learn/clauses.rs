//! Lazy clause generation (Ohrimenko, Stuckey and Codish): learn the first-UIP nogood of each failure, jump back to
//! where it propagates, and forget the clauses that are least used.

use conche_engine::{Atom, LearntClause};
use smart_default::SmartDefault;

use super::analysis::bump;
use super::{Analysis, Learn};
use crate::{DeadEnd, State, Step};

/// The size of the database at its first reduction, and by how much that grows at each one.
const FIRST_CAPACITY: usize = 4_000;
const CAPACITY_STEP: usize = 300;
/// The capacity grows no further, so that memory levels off.
const LAST_CAPACITY: usize = 24_000;
/// While memory is short, the database is halved each time that it has gained so many clauses.
const SCARCE_ROOM: usize = 500;

/// It is shown a clause and its glue.
type Inspector = Box<dyn FnMut(&[Atom], usize, &State) + Send>;

/// Learns a clause from each failure.
#[derive(derive_more::Debug, SmartDefault)]
pub struct ClauseLearning {
    pub(super) analysis: Analysis,
    clause: Vec<Atom>,
    #[default(FIRST_CAPACITY)]
    capacity: usize,
    /// The clauses that the last reduction kept.
    kept: usize,
    #[debug(skip)]
    inspector: Option<Inspector>,
}

impl ClauseLearning {
    /// The learner.
    pub fn new() -> Self {
        Self::default()
    }

    /// Shows each clause to `inspect` before it is added.
    pub fn inspect(self, mut inspect: impl FnMut(&[Atom], &State) + Send + 'static) -> Self {
        self.inspect_with_glue(move |clause, _, state| inspect(clause, state))
    }

    /// Like [`inspect`](Self::inspect), and also passes the glue of each clause.
    pub fn inspect_with_glue(self, inspect: impl FnMut(&[Atom], usize, &State) + Send + 'static) -> Self {
        Self { inspector: Some(Box::new(inspect)), ..self }
    }

    /// A debug mode that finds wrong explanations: it panics on a clause that a known solution breaks.
    ///
    /// `solution` has a value for each of the first variables. A clause on any other variable is not checked, and
    /// neither is any clause once a cut or a reported solution may have ruled the known one out.
    pub fn check_against(self, solution: Vec<i64>) -> Self {
        self.inspect(move |clause, state| {
            let may_hold = |atom: Atom| solution.get(atom.var().index()).is_none_or(|&value| atom.accepts(value));
            let is_ruled_out = match &state.objective {
                Some(objective) => !may_hold(objective.view.le(objective.cut.saturating_sub(1))),
                None => state.solutions() > 0,
            };
            assert!(is_ruled_out || clause.iter().any(|&atom| may_hold(atom)), "the known solution breaks {clause:?}");
        })
    }

    fn reduce(&mut self, state: &mut State) {
        // Half go, by activity; a small glue counts as being more active.
        let worth =
            |clause: LearntClause| clause.activity * if clause.glue <= 3 { 1e12 } else { 1.0 } / clause.glue as f32;
        let mut worths: Vec<f32> = state.learnt_clauses().map(worth).collect();
        let middle = worths.len() / 2;
        let median = *worths.select_nth_unstable_by(middle, f32::total_cmp).1;
        state.engine.retain_learnt(|clause| worth(clause) > median);
        self.capacity =
            (self.capacity + CAPACITY_STEP).min(LAST_CAPACITY).max(state.learnt_count() + FIRST_CAPACITY / 2);
        self.kept = state.learnt_count();
    }
}

impl Learn for ClauseLearning {
    fn start(&mut self, state: &mut State) {
        state.engine.set_logging(true);
    }

    fn record(&mut self, state: &mut State) -> DeadEnd {
        let analysis = &mut self.analysis;
        analysis.first_uip(state);
        if analysis.nogood.is_empty() {
            state.backtrack_to(0);
            let _ = state.engine.add_clause([]);
            return DeadEnd::Refuted(0);
        }
        analysis.drop_implied(state);
        analysis.drop_subsumed();
        let glue = analysis.glue(state);
        state.total_glue += glue as u64;
        state.update_target();
        let nogood = &mut analysis.nogood;
        if let Some(latest) = (1..nogood.len()).max_by_key(|&index| nogood[index].moment()) {
            nogood.swap(1, latest);
        }
        self.clause.clear();
        self.clause.extend(nogood.iter().map(|fact| !fact.atom()));
        if let Some(inspect) = &mut self.inspector {
            inspect(&self.clause, glue, state);
        }

        let target = nogood.get(1).map_or(0, |fact| state.level_of(fact.moment()));
        state.statistics.backjumps += u64::from(target + 1 < state.level());
        state.statistics.nogoods += 1;
        state.statistics.nodes += 1;
        state.backtrack_to(target);
        state.refuted = Some(self.clause[0]);
        let _ = state.observed(Step::Refute(self.clause[0]), |state| state.engine.learn(&self.clause, glue));
        self.clause.iter().for_each(|&atom| bump(state, atom));
        state.activity.decay();
        DeadEnd::Repaired
    }

    /// Forgetting waits for a fixpoint, where the clauses can be compacted safely.
    #[inline]
    fn resume(&mut self, state: &mut State) -> bool {
        let capacity = if state.is_short_of_memory() { self.kept + SCARCE_ROOM } else { self.capacity };
        if state.learnt_count() >= capacity {
            self.reduce(state);
        }
        false
    }

    fn survives_restarts(&self, _: &State) -> bool {
        true
    }
}
