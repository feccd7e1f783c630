//! The account of what each step has done.

use std::fmt;

use crate::{Changes, Undo};

/// What one [`Step`](crate::Step) has done to a model, in all its runs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Effect {
    /// The [name](crate::Step::name) of the step.
    pub step: &'static str,
    /// The constraints that it has dropped.
    pub removed: usize,
    /// Those that it has replaced by another.
    pub rewritten: usize,
    /// Those that it has added, implied ones included.
    pub added: usize,
    /// The variables that it has given fewer values.
    pub narrowed: usize,
    /// The variables that it has made aliases.
    pub replaced: usize,
    /// The hidden variables whose meaning it has changed.
    pub altered: usize,
}

impl Effect {
    pub(crate) fn count(&mut self, changes: &Changes) {
        self.removed += changes.removed.len();
        self.rewritten += changes.rewritten.len();
        self.added += changes.added.len() + changes.implied.len();
        self.narrowed += changes.domains.len();
        match &changes.undo {
            Some(Undo::Substitute(substitution)) => self.replaced += substitution.iter().count(),
            Some(Undo::Mend { altered, .. }) => self.altered += altered.len(),
            None => {}
        }
    }

    pub(crate) fn is_none(&self) -> bool {
        *self == Self { step: self.step, ..Self::default() }
    }
}

/// For example, `Aliases: 3 constraints removed, 3 variables replaced`.
impl fmt::Display for Effect {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let counts = [
            (self.removed, "constraint", "removed"),
            (self.rewritten, "constraint", "rewritten"),
            (self.added, "constraint", "added"),
            (self.narrowed, "variable", "narrowed"),
            (self.replaced, "variable", "replaced"),
            (self.altered, "variable", "altered"),
        ];
        f.write_str(self.step)?;
        for (place, (count, noun, verb)) in counts.into_iter().filter(|entry| entry.0 > 0).enumerate() {
            let (separator, plural) = (if place == 0 { ':' } else { ',' }, if count == 1 { "" } else { "s" });
            write!(f, "{separator} {count} {noun}{plural} {verb}")?;
        }
        Ok(())
    }
}
