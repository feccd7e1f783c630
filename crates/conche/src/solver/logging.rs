//! What a solver tells its journal.

use std::sync::Arc;
use std::time::Instant;

use conche_search::{Phase, State, Step};
use log::Log;

use super::Target;
use crate::journal::{Journal, Show, Value};
use crate::{Solution, Solver, Statistics};

/// While the journal holds a bound back, it is reminded of that after so many steps of the search.
const STEPS_BETWEEN_REMINDERS: u32 = 256;

impl Target {
    fn show(self, value: i64) -> String {
        if self.real_step.is_none() && self.denominator.is_none() {
            return self.user_value(value).to_string();
        }
        short(self.user_real(self.number(value)))
    }
}

/// Ten digits are all that the gap of a real leaves.
fn short(value: f64) -> String {
    format!("{:?}", format!("{value:.9e}").parse().unwrap_or(value))
}

impl Solver {
    /// Replaces the [logger](crate::Options::log_to) of the later solves, or with `None` turns the log off.
    pub fn set_logger(&mut self, logger: Option<Arc<dyn Log>>) {
        match &self.journal {
            Some(journal) => journal.set_logger(logger.clone()),
            None if logger.is_some() => self.follow(Arc::new(Journal::new(logger.clone(), Instant::now()))),
            None => {}
        }
        self.options.logger = logger;
    }

    /// Logs how the solve stands and what each technique did, unless that has been logged. Only a caller who stops
    /// taking [solutions](Self::solutions) before they end has to call it.
    pub fn end_log(&self) {
        if let Some(journal) = self.journal.as_ref().filter(|_| self.options.team_journal.is_none()) {
            self.log_bound(journal);
            journal.end(self.status, &self.history());
        }
    }

    fn follow(&mut self, journal: Arc<Journal>) {
        self.journal = Some(Arc::clone(&journal));
        let (mut seen, mut is_held, mut steps) = (None, false, 0_u32);
        self.add_monitor(move |_: Phase, step: Step, state: &State| {
            steps = steps.wrapping_add(1);
            if step == Step::Initialize {
                seen = None;
            }
            let Some(bound) = state.last_bound() else { return };
            if seen.replace(bound.value) != Some(bound.value) || is_held && steps % STEPS_BETWEEN_REMINDERS == 0 {
                is_held = journal.bound(bound.value, bound.technique);
            }
        });
    }

    pub(super) fn log_build(&mut self) {
        let own = || Some(Arc::new(Journal::new(Some(self.options.logger.clone()?), self.built.start)));
        let Some(journal) = self.options.team_journal.clone().or_else(own) else { return };
        let Statistics { variables, propagators, clauses, .. } = self.statistics();
        let sizes = if self.search.state().is_posted() {
            format!("{variables} variables, {propagators} propagators and {clauses} clauses")
        } else {
            format!("{variables} variables, whose constraints are posted when they are needed,")
        };
        let built = format!("built {sizes} in {:.3} s", (self.built.end - self.built.start).as_secs_f64());
        journal.built(self.presolve_effects().iter().map(|effect| format!("presolve, {effect}")).chain([built]));
        self.follow(journal);
    }

    pub(super) fn begin_log(&self) {
        let Some(journal) = &self.journal else { return };
        let show = self.target.map(|target| Box::new(move |value| target.show(value)) as Show);
        if self.options.team_journal.is_some() { journal.join(show) } else { journal.begin(show) }
    }

    pub(super) fn resume_log(&self) {
        self.journal.iter().for_each(|journal| journal.resume());
    }

    fn log_bound(&self, journal: &Journal) {
        if let Some(bound) = self.search.state().last_bound() {
            journal.bound(bound.value, bound.technique);
        }
    }

    /// The search is still at `solution`.
    pub(super) fn log_solution(&self, solution: &Solution) {
        let (Some(journal), state) = (&self.journal, self.search.state()) else { return };
        let value = self.target.map(|target| {
            let rank = state.min(target.view);
            Value { rank, text: solution.real_objective().map_or_else(|| target.show(rank), short) }
        });
        journal.solution(value, state.technique(), state.statistics().failures);
    }
}
