//! The constraints of a model as its plan leaves them.

use conche_model::{Constraint, Kind, Model};
use conche_presolve::Fate;

/// Those that are not absorbed and then the `added` ones, each with the index of its source and with its fate.
pub(crate) fn planned<'a>(
    model: &'a Model,
    fates: &'a [Fate],
    added: &'a [(usize, Constraint)],
) -> impl Iterator<Item = (usize, &'a Kind, Fate)> + Clone {
    let written = model.constraints().iter().zip(fates).enumerate().map(|(index, (kind, &fate))| (index, kind, fate));
    let added = added.iter().map(|(source, constraint)| (*source, constraint.kind(), Fate::Post));
    written.filter(|&(_, _, fate)| fate != Fate::Absorbed).chain(added)
}
