//! Where each constraint comes from: its name, its line of the user's program, and the post that it is a part of.

use std::panic::Location;

use super::Model;
use super::names::Names;
use crate::{ConstraintId, Kind, misuse};

#[derive(Clone, Debug, Default)]
pub(super) struct Origins {
    pub(super) names: Names,
    /// The posted constraints whose caller was traced, ascending.
    pub(super) callers: Vec<(ConstraintId, &'static Location<'static>)>,
    /// The constraints that were not posted themselves, ascending, each with its [owner](Model::owner).
    pub(super) owners: Vec<(ConstraintId, Option<ConstraintId>)>,
}

fn find<T: Copy>(entries: &[(ConstraintId, T)], id: ConstraintId) -> Option<T> {
    entries.binary_search_by_key(&id, |entry| entry.0).ok().map(|place| entries[place].1)
}

impl Model {
    /// The posted constraint that `id` is, or is a part of. A definition has none: it gives a value to a variable that
    /// the model made for itself, whatever the values of the others, so it is never to blame and never taken back.
    pub fn owner(&self, id: ConstraintId) -> Option<ConstraintId> {
        find(&self.origins.owners, id).unwrap_or(Some(id))
    }

    /// The file and line at which a constraint was posted.
    pub fn location(&self, id: ConstraintId) -> Option<&'static Location<'static>> {
        find(&self.origins.callers, id)
    }

    /// Whether later posts keep their [location](Self::location) and get [warnings](Self::warnings), as they do at
    /// first. A program that reads its model from elsewhere has no use for either.
    pub fn trace_callers(&mut self, traces_callers: bool) {
        self.traces_callers = traces_callers;
    }

    /// The lines at which handles seem to have been compared in place of their values, as in `post(x != y)` or
    /// `minimize(vars.iter().max().unwrap())`. Each is also printed once to standard error.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// Warns if `kind` seems to be built on a comparison of handles.
    #[inline]
    #[track_caller]
    pub(super) fn review(&mut self, kind: &Kind) {
        if self.traces_callers && misuse::has_notes() {
            self.warn(kind, Location::caller());
        }
    }

    #[cold]
    fn warn(&mut self, kind: &Kind, here: &'static Location<'static>) {
        let names = |index: u32| {
            let mut is_named = false;
            kind.for_each_var(|var| is_named |= var.index == index);
            is_named
        };
        let warning = misuse::verdict(here, names).map(|cause| format!("{}:{}: {cause}", here.file(), here.line()));
        if let Some(warning) = warning.filter(|warning| !self.warnings.contains(warning)) {
            eprintln!("warning: {warning}");
            self.warnings.push(warning);
        }
    }
}
