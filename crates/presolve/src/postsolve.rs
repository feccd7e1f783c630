//! The way back: from a solution of the reduced model to one of the model as it was written.

use std::sync::Arc;

use conche_model::{Assignment, IntVar, Model};

use crate::{Alias, Substitution};

type Mend = dyn Fn(&Model, &mut Assignment) + Send + Sync;

/// One step back.
#[derive(Clone, derive_more::Debug)]
pub enum Undo {
    /// Some variables were replaced. They keep their meaning, so a solver can give each a view of its root.
    Substitute(Arc<Substitution>),
    /// Some variables changed their meaning.
    Mend {
        /// Those variables.
        altered: Arc<[IntVar]>,
        /// What gives them the values that the model before the step asks for. It changes no others.
        #[debug(skip)]
        mend: Arc<Mend>,
    },
}

/// The steps back, as a stack.
#[derive(Clone, Debug, Default)]
pub struct Postsolve(pub(crate) Vec<Undo>);

impl Postsolve {
    /// Turns a solution of the reduced form of `model` into one of `model`.
    pub fn apply(&self, model: &Model, values: &mut Assignment) {
        for undo in self.0.iter().rev() {
            match undo {
                Undo::Substitute(substitution) => {
                    for (var, Alias { root, sign, offset }) in substitution.iter() {
                        values.set(var, sign * values.get(root) + offset);
                    }
                }
                Undo::Mend { mend, .. } => mend(model, values),
            }
        }
    }

    /// The substitutions, the earliest first. A root of one may be removed by a later one.
    pub fn substitutions(&self) -> impl DoubleEndedIterator<Item = &Substitution> {
        self.0
            .iter()
            .filter_map(|undo| if let Undo::Substitute(substitution) = undo { Some(&**substitution) } else { None })
    }

    /// The variables whose meaning has changed, and their aliases, ascending. A later constraint cannot name them.
    pub fn altered(&self) -> Vec<IntVar> {
        let mut all: Vec<IntVar> = Vec::new();
        for undo in self.0.iter().rev() {
            let more = match undo {
                Undo::Substitute(substitution) => {
                    let is_altered =
                        |var: IntVar| all.binary_search_by_key(&var.index(), |other| other.index()).is_ok();
                    substitution.iter().filter(|(_, alias)| is_altered(alias.root)).map(|(var, _)| var).collect()
                }
                Undo::Mend { altered, .. } => altered.to_vec(),
            };
            all.extend(more);
            all.sort_unstable_by_key(|var| var.index());
        }
        all.dedup();
        all
    }
}
