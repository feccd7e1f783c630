//! What local search reads of a model with sets or reals: its constraints on integers.
//!
//! That is a relaxation, so the engine may refute what local search proposes. It completes the rest itself.

use conche_model::{Kind, Model, Role};

/// `model` with each real fixed and without the constraints on sets and reals, unless those are most of it.
pub(crate) fn integer_part(model: &Model) -> Option<Model> {
    let is_kept: Vec<bool> = model.constraints().iter().map(Kind::is_on_integers).collect();
    let dropped = is_kept.iter().filter(|&&is_kept| !is_kept).count();
    if 2 * dropped > is_kept.len() {
        return None;
    }
    let mut part = model.clone();
    if dropped > 0 {
        part.retain_constraints(|index| is_kept[index]);
    }
    for index in (0..model.var_count()).filter(|&index| model.variables()[index].role == Role::Real) {
        part.replace_values(model.var(index), [0].into());
    }
    Some(part)
}
