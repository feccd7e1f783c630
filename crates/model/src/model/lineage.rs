//! Telling the handles of one model from those of another, also among processes.

use std::hash::{BuildHasher, RandomState};
use std::sync::Arc;

use crate::IntVar;

/// The models that have added variables to one: that one itself, and those that it was cloned from.
///
/// Each has a random mark of 32 bits, which its handles bear. No result depends on the value of a mark.
#[derive(Clone, Debug, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(transparent))]
pub struct Lineage {
    ancestors: Vec<Ancestor>,
    /// Shared by clones, to tell when one of them must start a line of its own.
    #[cfg_attr(feature = "serde", serde(skip))]
    identity: Arc<()>,
}

#[derive(Clone, Copy, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
struct Ancestor {
    mark: u32,
    first_var: u32,
}

impl Ancestor {
    fn new(first_var: usize) -> Self {
        // A forked process goes on with the random keys of its parent.
        let mark = RandomState::new().hash_one(std::process::id()) as u32;
        Self { mark, first_var: first_var as u32 }
    }
}

impl Lineage {
    /// The handle of a new variable, which has `index` others before it.
    pub(super) fn next_var(&mut self, index: usize) -> IntVar {
        if self.ancestors.is_empty() || Arc::strong_count(&self.identity) > 1 {
            self.identity = Arc::new(());
            self.ancestors.retain(|ancestor| (ancestor.first_var as usize) < index);
            self.ancestors.push(Ancestor::new(index));
        }
        self.var(index)
    }

    #[inline]
    pub(super) fn var(&self, index: usize) -> IntVar {
        let maker = self.ancestors.partition_point(|ancestor| ancestor.first_var as usize <= index) - 1;
        IntVar { model: self.ancestors[maker].mark, index: index as u32 }
    }

    /// One that gives the first `count` variables the same handles, and any others new ones.
    pub(super) fn revived(&self, count: usize) -> Self {
        let mut ancestors = vec![Ancestor::new(0)];
        ancestors.extend(self.ancestors.iter().filter(|ancestor| (ancestor.first_var as usize) < count));
        ancestors.sort_by_key(|ancestor| ancestor.first_var);
        ancestors.push(Ancestor::new(count));
        Self { ancestors, identity: Arc::default() }
    }

    /// One that gives `var`, and all the variables before it and after it, the mark of `var`.
    #[cfg(feature = "serde")]
    pub(crate) fn of(var: IntVar) -> Self {
        Self { ancestors: vec![Ancestor { mark: var.model, first_var: 0 }], identity: Arc::default() }
    }
}
