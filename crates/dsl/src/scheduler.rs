//! A description as a scheduler.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use conche_engine::{ArcId, Halt, Network, Scheduler};

use crate::compile::{check_names, compile};
use crate::machine::Machine;
use crate::shallow::lower;
use crate::{Description, Diagnostic, Names, Severity};

/// What a [`DescribedScheduler`] has to say about its model. Read it after the first propagation.
#[derive(Clone, Debug, Default)]
pub struct Report(Arc<Mutex<Vec<Diagnostic>>>);

impl Report {
    /// The warnings and errors so far. Those that need no model are in [`Description::warnings`].
    pub fn diagnostics(&self) -> Vec<Diagnostic> {
        self.lock().clone()
    }

    /// The first error. The scheduler still works, so it is for the caller to stop.
    pub fn error(&self) -> Option<Diagnostic> {
        self.lock().iter().find(|diagnostic| diagnostic.severity() == Severity::Error).cloned()
    }

    fn lock(&self) -> MutexGuard<'_, Vec<Diagnostic>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// The scheduler that [`Description::scheduler`] makes. It is compiled anew whenever the arcs change.
#[derive(derive_more::Debug)]
#[debug("DescribedScheduler({description:?})")]
pub struct DescribedScheduler {
    compiled: Box<dyn Scheduler>,
    description: Description,
    names: Arc<Names>,
    report: Report,
    complete: bool,
    if_uncovered: Severity,
    has_connected: bool,
    has_reported_uncovered: bool,
}

impl Description {
    /// A scheduler that follows the description, for a model with these names.
    ///
    /// # Errors
    ///
    /// An `in(...)` holds a name that the model lacks.
    pub fn scheduler(&self, names: impl Into<Arc<Names>>) -> Result<DescribedScheduler, Diagnostic> {
        let names = names.into();
        check_names(&self.uses, &names).map_err(|remark| self.locate(Severity::Error, remark))?;
        Ok(DescribedScheduler::new(self.clone(), names))
    }
}

impl DescribedScheduler {
    fn new(description: Description, names: Arc<Names>) -> Self {
        let top = description.language.vocabulary.iterators.known(&description.tree.top.collection.iterator);
        Self {
            compiled: Box::new(Machine::idle()),
            description,
            names,
            report: Report::default(),
            complete: top.exhaustive,
            if_uncovered: Severity::Warning,
            has_connected: false,
            has_reported_uncovered: false,
        }
    }

    /// Makes arcs that the description leaves out an error in the [`Report`], and not a warning.
    #[must_use]
    pub fn deny_uncovered(self) -> Self {
        Self { if_uncovered: Severity::Error, ..self }
    }

    /// A handle on its findings, to keep when the scheduler goes into an engine.
    pub fn report(&self) -> Report {
        self.report.clone()
    }
}

impl Scheduler for DescribedScheduler {
    fn connect(&mut self, network: &Network) {
        let compiled = compile(&self.description, &self.names, network);
        self.compiled = lower(compiled.machine);
        let mut report = self.report.lock();
        // Later on, groups also empty because their propagators are entailed, which is nobody's mistake.
        if !std::mem::replace(&mut self.has_connected, true) {
            report.extend(compiled.warnings.into_iter().map(|each| self.description.locate(Severity::Warning, each)));
        }
        if let Some(remark) = compiled.uncovered.filter(|_| !self.has_reported_uncovered) {
            self.has_reported_uncovered = true;
            report.push(self.description.locate(self.if_uncovered, remark));
        }
    }

    fn schedule(&mut self, arc: ArcId, network: &Network) {
        self.compiled.schedule(arc, network);
    }

    fn next(&mut self, network: &Network) -> Option<ArcId> {
        self.compiled.next(network)
    }

    fn clear(&mut self) {
        self.compiled.clear();
    }

    fn is_complete(&self) -> bool {
        self.complete
    }

    fn run(&mut self, network: &mut Network) -> Result<(), Halt> {
        self.compiled.run(network)
    }
}
