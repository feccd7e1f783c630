//! Finding a variable among a strategy's views.

use conche_engine::{IntView, Store, Var};

/// The views' variables with their places, sorted. It is built at its first use, which most searches never make.
#[derive(Debug, Default)]
pub(super) struct Places(Vec<(usize, usize)>);

impl Places {
    /// The place of `var` in `views`, unless it is fixed.
    pub(super) fn of_open(&mut self, var: Var, views: &[IntView], store: &Store) -> Option<usize> {
        if store.is_fixed(var.view()) {
            return None;
        }
        if self.0.is_empty() {
            self.0.extend(views.iter().map(|x| x.var().index()).zip(0..));
            self.0.sort_unstable();
        }
        self.0.binary_search_by_key(&var.index(), |entry| entry.0).ok().map(|found| self.0[found].1)
    }
}
