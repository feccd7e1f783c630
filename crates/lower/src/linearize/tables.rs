//! The rows of tables: exclusions for one that forbids little, and else a column for each tuple.

use std::collections::BTreeMap;

use conche_constraints::table::complement;
use conche_engine::Atom;
use conche_model::Tuples;
use conche_relax::{Sum, Tier};

use super::{Arg, Rows};

/// A table gets a column or a row for each tuple only up to so many.
const MOST_CHOICES: usize = 2000;

impl Rows<'_> {
    /// A row for each tuple. With two columns, a value and all that it clashes with share a row.
    pub(super) fn forbidden<'a>(&mut self, xs: &[Arg], tuples: impl ExactSizeIterator<Item = &'a [i64]>) -> Option<()> {
        if tuples.len() > MOST_CHOICES {
            return None;
        }
        let mut tuples: Vec<&[i64]> = tuples.collect();
        if xs.len() != 2 {
            for tuple in tuples {
                let matches: Sum = xs.iter().zip(tuple).map(|(x, &value)| x.equals(value)).sum::<Option<_>>()?;
                self.at_most(matches, xs.len() as i64 - 1, Tier::Lazy);
            }
            return Some(());
        }
        for (own, other) in [(0, 1), (1, 0)] {
            tuples.sort_unstable_by_key(|tuple| (tuple[own], tuple[other]));
            tuples.dedup();
            // The first column's rows have every pair, so the second only adds those that are stronger.
            for run in tuples.chunk_by(|a, b| a[own] == b[own]).filter(|run| own == 0 || run.len() > 1) {
                let clashes: Sum = run.iter().map(|tuple| xs[other].equals(tuple[other])).sum::<Option<_>>()?;
                self.at_most(clashes + xs[own].equals(run[0][own])?, 1, Tier::Lazy);
            }
        }
        Some(())
    }

    /// Says that `x` has a value exactly when one of the 0/1 quantities listed under that value is 1.
    fn channel(&mut self, cases: &[(i64, Atom)], mut supports: BTreeMap<i64, Sum>) {
        cases
            .iter()
            .for_each(|(value, atom)| self.equal(supports.remove(value).unwrap_or_default(), *atom, Tier::Lazy));
    }

    /// The rows of what it forbids if that is less than it allows, and else a column for each tuple that is left.
    pub(super) fn table(&mut self, xs: &[Arg], tuples: &Tuples) -> Option<()> {
        if tuples.iter().len() > MOST_CHOICES {
            return None;
        }
        let cases: Vec<Vec<(i64, Atom)>> = xs.iter().map(|x| self.cases(x)).collect::<Option<_>>()?;
        let is_allowed = |tuple: &&[i64]| {
            tuple.iter().zip(&cases).all(|(value, cases)| cases.binary_search_by_key(value, |case| case.0).is_ok())
        };
        let domains: Vec<Vec<i64>> = cases.iter().map(|cases| cases.iter().map(|case| case.0).collect()).collect();
        if let Some(forbidden) = complement(&domains, tuples.iter())
            && forbidden.len() < tuples.iter().filter(is_allowed).count()
        {
            return self.forbidden(xs, forbidden.iter().map(Vec::as_slice));
        }
        let mut supports = vec![BTreeMap::new(); xs.len()];
        for tuple in tuples.iter().filter(is_allowed) {
            let is_chosen = self.program.auxiliary();
            supports.iter_mut().zip(tuple).for_each(|(supports, &value)| add_to(supports, value, &is_chosen));
        }
        cases.iter().zip(supports).for_each(|(cases, supports)| self.channel(cases, supports));
        Some(())
    }
}

fn add_to<K: Ord>(sums: &mut BTreeMap<K, Sum>, key: K, term: &Sum) {
    let sum = sums.entry(key).or_default();
    *sum = std::mem::take(sum) + term;
}
