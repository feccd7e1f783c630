//! Where each constraint comes from: its name, its line of the user's program, and the post that it is a part of.

use std::panic::Location;

use super::Model;
use super::names::Names;
use crate::ConstraintId;

#[derive(Clone, Debug, Default)]
pub(super) struct Origins {
    pub(super) names: Names,
    /// The constraints whose name is only their text, ascending.
    pub(super) described: Vec<ConstraintId>,
    /// The posted constraints whose caller was traced, ascending.
    pub(super) callers: Vec<(ConstraintId, &'static Location<'static>)>,
    /// The constraints that were not posted themselves, ascending, each with its [owner](Model::owner).
    pub(super) owners: Vec<(ConstraintId, Option<ConstraintId>)>,
}

fn find<T: Copy>(entries: &[(ConstraintId, T)], id: ConstraintId) -> Option<T> {
    entries.binary_search_by_key(&id, |entry| entry.0).ok().map(|place| entries[place].1)
}

impl Model {
    /// Whether a constraint was posted [with its text](Self::post_described) in place of a name.
    pub fn is_described(&self, id: ConstraintId) -> bool {
        self.origins.described.binary_search(&id).is_ok()
    }

    /// The posted constraint that `id` is, or is a part of. A definition has none: it gives a value to a variable that
    /// the model made for itself, whatever the values of the others, so it is never to blame and never taken back.
    pub fn owner(&self, id: ConstraintId) -> Option<ConstraintId> {
        find(&self.origins.owners, id).unwrap_or(Some(id))
    }

    /// The file and line at which a constraint was posted.
    pub fn location(&self, id: ConstraintId) -> Option<&'static Location<'static>> {
        find(&self.origins.callers, id)
    }

    /// Whether later posts keep their [location](Self::location), as they do at first. A program that reads its
    /// model from elsewhere has no use for it.
    pub fn trace_callers(&mut self, traces_callers: bool) {
        self.traces_callers = traces_callers;
    }
}
