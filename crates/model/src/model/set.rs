//! Declaring set variables.

use std::sync::Arc;

use conche_domain::IntSet;

use super::{Model, Role};
use crate::SetVar;
use crate::formula::refusal;
use crate::{BadArgument, Subject};

/// Each possible element is a variable, so a few short declarations could otherwise fill the memory.
const MAX_TOTAL_SIZE: u64 = 1 << 22;

/// The declaration of a set variable.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct DeclaredSet {
    /// Its handle.
    pub var: SetVar,
    /// Its name, which may be empty.
    pub name: String,
    /// The elements that it may have.
    pub envelope: IntSet,
}

impl Model {
    /// Makes a variable that may be any subset of `envelope`, which has at most [`MAX_SET_SIZE`](crate::MAX_SET_SIZE)
    /// elements.
    pub fn set(&mut self, name: &str, envelope: impl Into<IntSet>) -> SetVar {
        let mut envelope = envelope.into();
        let total = self.declarations.set_elements.saturating_add(envelope.size());
        if let Some(cause) =
            refusal(&envelope).or((total > MAX_TOTAL_SIZE).then_some(BadArgument::SetsTooLarge(MAX_TOTAL_SIZE)))
        {
            self.refuse(Subject::Variable(name.into()), cause);
            envelope = IntSet::from([]);
        }
        let mut part =
            |label: String, max| self.declare_as(if name.is_empty() { "" } else { &label }, (0, max), Role::Set);
        let var = SetVar { size: part(format!("|{name}|"), envelope.size() as i64), capacity: envelope.size() as u32 };
        envelope.iter().for_each(|element| _ = part(format!("({element} in {name})"), 1));
        let declarations = Arc::make_mut(&mut self.declarations);
        declarations.set_elements += envelope.size();
        declarations.arrays.push((name.to_owned(), var.members().chain([var.size]).collect()));
        declarations.sets.push(DeclaredSet { var, name: name.to_owned(), envelope });
        var
    }

    /// Makes an array of set variables, named as in [`ints`](Self::ints).
    pub fn sets(&mut self, name: &str, count: usize, envelope: impl Into<IntSet>) -> Vec<SetVar> {
        let envelope = envelope.into();
        let sets: Vec<SetVar> =
            (0..count).map(|index| self.set(&format!("{name}[{index}]"), envelope.clone())).collect();
        self.name_array(name, sets.iter().copied());
        sets
    }

    /// Its set variables, in the order that they were made.
    pub fn declared_sets(&self) -> &[DeclaredSet] {
        &self.declarations.sets
    }

    /// The elements that `set` may have, unless it is of another model.
    pub fn envelope(&self, set: SetVar) -> Option<&IntSet> {
        let sets = self.declared_sets();
        let place = sets.binary_search_by_key(&set.size.index, |declared| declared.var.size.index).ok()?;
        (sets[place].var == set).then(|| &sets[place].envelope)
    }
}
