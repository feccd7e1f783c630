//! Building the relaxation, once it can be afforded.

use conche_search::State;

use super::Relaxer;

/// A relaxation with more terms is never built.
const MOST_TERMS: usize = 4_000_000;
/// The work of linearising one term and giving it to the simplex.
const WORK_PER_TERM: u64 = 50;
/// After a try that had room for too few terms, the next has room for so many times more.
const GROWTH: usize = 4;

#[derive(Default)]
pub(super) struct Loader {
    /// A try with this many terms was too small.
    too_few_terms: usize,
}

impl Loader {
    /// Builds the relaxation for the current goal if `work` can pay for it, and tells whether it is there.
    pub(super) fn load(&mut self, relaxer: &Relaxer, state: &mut State, work: u64) -> bool {
        if relaxer.is_loaded(state) {
            return true;
        }
        let most_terms = if relaxer.is_forced { MOST_TERMS } else { MOST_TERMS.min((work / WORK_PER_TERM) as usize) };
        let has_grown = most_terms > self.too_few_terms && most_terms >= MOST_TERMS.min(GROWTH * self.too_few_terms);
        if !has_grown || state.is_short_of_memory() {
            return false;
        }
        let objective = relaxer.objective(state).map(|(view, sum)| (*view, (**sum).clone()));
        let (program, terms) =
            relaxer.lowered.linearize(state, Relaxer::context(state), objective.as_ref(), most_terms);
        if program.is_none() && terms > most_terms {
            self.too_few_terms = most_terms;
        }
        let loading = state.engine_mut().run_on_demand(relaxer.handle, |relaxation, cx| {
            cx.charge(terms * WORK_PER_TERM as usize);
            let Some(program) = program else { return Ok(false) };
            relaxation.load(program);
            Ok(true)
        });
        loading == Ok(true)
    }
}
