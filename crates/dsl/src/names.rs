//! What a model calls its variables and constraints.

use std::cmp::Ordering;
use std::collections::BTreeMap;

use conche_engine::{Source, Var};

/// The things that go by one name.
#[derive(Clone, Debug, Default)]
pub(crate) struct Bearers {
    pub(crate) vars: Vec<Var>,
    /// The elements of the array of this name.
    pub(crate) elements: Vec<Var>,
    pub(crate) sources: Vec<usize>,
}

/// The names and arities of a model, for `in(...)`, `var.name`, `cstr.name` and `cstr.arity`.
///
/// A thing may have several names, and a name several bearers. A predicate accepts any name; a key or an `each`
/// reads the first one given. It can stay empty unless [`Description::needs_names`](crate::Description::needs_names).
#[derive(Clone, Debug, Default)]
pub struct Names {
    pub(crate) bearers: BTreeMap<String, Bearers>,
    pub(crate) first_of_var: BTreeMap<usize, String>,
    pub(crate) first_of_source: BTreeMap<usize, String>,
    pub(crate) arities: Vec<Option<usize>>,
}

impl Names {
    /// No names.
    pub fn new() -> Self {
        Self::default()
    }

    /// Gives a variable a name.
    pub fn name_var(&mut self, var: Var, name: &str) {
        self.bearers_of(name).vars.push(var);
        self.first_of_var.entry(var.index()).or_insert_with(|| name.to_owned());
    }

    /// Names an array. Without elements, it declares a name whose bearer has been simplified away.
    pub fn name_array(&mut self, elements: impl IntoIterator<Item = Var>, name: &str) {
        self.bearers_of(name).elements.extend(elements);
    }

    /// Gives a constraint a name.
    pub fn name_source(&mut self, source: Source, name: &str) {
        self.bearers_of(name).sources.extend(source.index());
        if let Some(index) = source.index() {
            self.first_of_source.entry(index).or_insert_with(|| name.to_owned());
        }
    }

    /// Sets the number of variables of a constraint. Without it, `cstr.arity` is `prop.arity`.
    pub fn set_arity(&mut self, source: Source, arity: usize) {
        if let Some(index) = source.index() {
            self.arities.resize(self.arities.len().max(index + 1), None);
            self.arities[index] = Some(arity);
        }
    }

    fn bearers_of(&mut self, name: &str) -> &mut Bearers {
        self.bearers.entry(name.to_owned()).or_default()
    }
}

/// Compares runs of digits as numbers, so that `x[2]` comes before `x[10]`.
pub(crate) fn natural_order(a: &str, b: &str) -> Ordering {
    fn pieces(text: &str) -> impl Iterator<Item = (u8, usize, &[u8])> {
        let runs = text.as_bytes().chunk_by(|a, b| a.is_ascii_digit() && b.is_ascii_digit());
        runs.map(|run| (if run[0].is_ascii_digit() { b'0' } else { run[0] }, run.len(), run))
    }
    pieces(a).cmp(pieces(b))
}
