//! Duplicates: a linear constraint or a clause that says what an earlier one says goes.

use std::collections::hash_map::Entry;
use std::hash::BuildHasher;

use conche_model::Kind;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::{Changes, Context, Infeasible, Keeps, Step};

pub(super) struct Duplicates;

impl Step for Duplicates {
    fn keeps(&self) -> Keeps {
        Keeps::Solutions
    }

    fn regroups(&self) -> bool {
        true
    }

    fn wakes_on(&self, kind: &Kind) -> bool {
        matches!(kind, Kind::Linear { .. } | Kind::Clause(_))
    }

    fn run(&mut self, cx: &Context) -> Result<Changes, Infeasible> {
        let (constraints, mut changes) = (cx.model().constraints(), Changes::default());
        let mut first_with_hash = FxHashMap::with_capacity_and_hasher(cx.model().constraint_count(), FxBuildHasher);
        let (mut key, mut earlier) = (Key::default(), Key::default());
        for (index, kind) in constraints.iter().enumerate() {
            if !key.fill(kind) {
                continue;
            }
            match first_with_hash.entry(FxBuildHasher.hash_one(&key) as u32) {
                Entry::Vacant(entry) => _ = entry.insert(index as u32),
                Entry::Occupied(entry) => {
                    if earlier.fill(&constraints[*entry.get() as usize]) && key == earlier {
                        changes.removed.push(index);
                    }
                }
            }
        }
        Ok(changes)
    }
}

/// A constraint's kind and constant, and its terms, sorted.
#[derive(Default, PartialEq, Eq, Hash)]
struct Key {
    /// 0 for a clause, and else a number for the relation and the strength.
    kind: u8,
    constant: Option<i64>,
    terms: Vec<(usize, i64)>,
}

impl Key {
    /// Becomes the key of `kind`, and tells whether that has one.
    fn fill(&mut self, kind: &Kind) -> bool {
        self.terms.clear();
        if let Kind::Linear { sum, relation, strength, .. } = kind {
            self.kind = 1 + *relation as u8 + 8 * *strength as u8;
            self.constant = sum.constant();
            self.terms.extend(sum.terms().iter().map(|&(weight, var)| (var.index(), weight)));
        } else if let Kind::Clause(literals) = kind {
            self.kind = 0;
            self.constant = None;
            self.terms.extend(literals.iter().map(|literal| (literal.var().index(), literal.is_negated().into())));
        } else {
            return false;
        }
        self.terms.sort_unstable();
        true
    }
}
