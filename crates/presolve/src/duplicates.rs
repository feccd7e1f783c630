//! Linear constraints and clauses that say, after aliasing, what an earlier one says.

use std::collections::hash_map::Entry;
use std::hash::BuildHasher;

use conche_model::{Kind, Model};
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::{Fate, Plan};

/// A constraint's kind and constant, and its terms on the roots of their classes, sorted.
#[derive(Default, PartialEq, Eq, Hash)]
struct Key {
    /// 0 for a clause, and else a number for the relation and the strength.
    kind: u8,
    constant: i128,
    terms: Vec<(u32, i128)>,
}

impl Plan {
    pub(super) fn drop_duplicates(&mut self, model: &Model) {
        let posted = self.fates.iter().filter(|&&fate| fate == Fate::Post).count();
        let mut first_with_hash = FxHashMap::with_capacity_and_hasher(posted, FxBuildHasher);
        let (mut key, mut earlier) = (Key::default(), Key::default());
        for (index, kind) in model.constraints().iter().enumerate() {
            if self.fates[index] != Fate::Post || !self.fill_key(kind, &mut key) {
                continue;
            }
            match first_with_hash.entry(FxBuildHasher.hash_one(&key) as u32) {
                Entry::Vacant(entry) => _ = entry.insert(index as u32),
                Entry::Occupied(entry) => {
                    if self.fill_key(&model.constraints()[*entry.get() as usize], &mut earlier) && key == earlier {
                        self.fates[index] = Fate::Absorbed;
                    }
                }
            }
        }
    }

    /// Writes the key of `kind`, and tells whether it has one.
    fn fill_key(&mut self, kind: &Kind, key: &mut Key) -> bool {
        key.terms.clear();
        match kind {
            Kind::Linear { sum, relation, strength, .. } => {
                key.kind = 1 + *relation as u8 + 8 * *strength as u8;
                key.constant = sum.constant().unwrap_or(0).into();
                for &(weight, var) in sum.terms() {
                    let alias = self.aliases.find(var.index());
                    key.constant += i128::from(weight) * i128::from(alias.offset);
                    key.terms.push((alias.root as u32, i128::from(weight) * i128::from(alias.sign)));
                }
            }
            Kind::Clause(literals) => {
                (key.kind, key.constant) = (0, 0);
                key.terms
                    .extend(literals.iter().map(|literal| (literal.var().index() as u32, literal.is_negated().into())));
            }
            _ => return false,
        }
        key.terms.sort_unstable();
        true
    }
}
