//! An object for each variable of a model that Python has not made itself, or has let go.

use conche::{IntVar, ModelData};
use pyo3::prelude::*;

use crate::handles::Set;
use crate::objects::{Any, Declared, RealVar};

enum Entry {
    Int(IntVar),
    Real(conche::RealVar),
    /// Its place among the sets.
    Set(usize),
}

/// The first so many variables whose first part `is_wanted`, and the number of them all.
pub(crate) fn variables<'py>(
    py: Python<'py>,
    model: &ModelData,
    is_wanted: impl Fn(IntVar) -> bool,
    most: usize,
) -> PyResult<(Vec<Any<'py>>, usize)> {
    let mut entries: Vec<(IntVar, Entry)> = model.declared_ints().map(|var| (var, Entry::Int(var))).collect();
    entries.extend(model.declared_reals().map(|real| (real.codes(), Entry::Real(real))));
    entries.extend(model.declared_sets().iter().enumerate().map(|(place, set)| (set.var.size(), Entry::Set(place))));
    entries.retain(|entry| is_wanted(entry.0));
    entries.sort_by_key(|entry| entry.0.index());
    let object = |(_, entry): &(IntVar, Entry)| match *entry {
        Entry::Int(var) => Declared::of(model, var).into_int_or_bool(py, model),
        Entry::Real(real) => RealVar::of(model, real).into_object(py),
        Entry::Set(place) => {
            let set = &model.declared_sets()[place];
            Ok(Bound::new(py, Set::new(set.var, &set.name, &set.envelope))?.into_any())
        }
    };
    Ok((entries.iter().take(most).map(object).collect::<PyResult<_>>()?, entries.len()))
}
