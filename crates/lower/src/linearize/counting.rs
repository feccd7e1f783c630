//! The rows of constraints that count values: a row for each value, on the atoms `x = v`.

use std::collections::BTreeMap;

use conche_domain::IntSet;
use conche_engine::Atom;
use conche_relax::{Sum, Tier};

use super::{Arg, Rows};

/// A constraint that would need more atoms gets no rows.
const MOST_ATOMS: usize = 120_000;

/// How many of `xs` equal `value`.
pub(super) fn occurrences(xs: &[Arg], value: i64) -> Option<Sum> {
    xs.iter().map(|x| x.equals(value)).sum()
}

impl Rows<'_> {
    /// For each value, the places of the variables that can take it, each with its atom.
    pub(super) fn takers(&self, xs: &[Arg]) -> Option<BTreeMap<i64, Vec<(usize, Atom)>>> {
        let (mut takers, mut count) = (BTreeMap::<_, Vec<_>>::new(), 0);
        for (place, x) in xs.iter().enumerate() {
            let cases = self.cases(x)?;
            count = Some(count + cases.len()).filter(|&count| count <= MOST_ATOMS)?;
            cases.into_iter().for_each(|(value, atom)| takers.entry(value).or_default().push((place, atom)));
        }
        Some(takers)
    }

    /// Each value is taken at most once, and in a permutation exactly once.
    pub(super) fn all_different(&mut self, xs: &[Arg], except: Option<&IntSet>) -> Option<()> {
        let takers = self.takers(xs)?;
        let is_permutation = takers.len() == xs.len() && except.is_none();
        for (_, takers) in takers.iter().filter(|(value, _)| except.is_none_or(|except| !except.contains(**value))) {
            let count: Sum = takers.iter().map(|taker| taker.1).sum();
            if is_permutation { self.equal(count, 1, Tier::Core) } else { self.at_most(count, 1, Tier::Core) }
        }
        Some(())
    }

    pub(super) fn inverse(&mut self, f: &[Arg], g: &[Arg]) -> Option<()> {
        for (value, takers) in self.takers(f)? {
            let Some(back) = usize::try_from(value).ok().and_then(|value| g.get(value)) else { continue };
            for (place, atom) in takers {
                self.equal(atom, back.equals(place as i64)?, Tier::Core);
            }
        }
        self.all_different(f, None)
    }

    pub(super) fn bin_packing(&mut self, bins: &[Arg], weights: &[i64], loads: &[Arg]) -> Option<()> {
        let total: Sum = weights.iter().copied().sum();
        self.equal(loads.iter().map(Arg::sum).sum::<Sum>(), total, Tier::Lazy);
        let takers = self.takers(bins)?;
        for (bin, load) in (0..).zip(loads) {
            let items = takers.get(&bin).into_iter().flatten();
            self.equal(items.map(|&(item, atom)| Sum::from(atom) * weights[item]).sum::<Sum>(), load.sum(), Tier::Core);
        }
        Some(())
    }

    /// Each value has a 0/1 quantity that says whether it is taken, and those add up to the count.
    pub(super) fn n_value(&mut self, xs: &[Arg], count: &Arg) -> Option<()> {
        let mut taken = Sum::default();
        for takers in self.takers(xs)?.into_values() {
            let is_taken = self.program.auxiliary();
            takers.iter().for_each(|taker| self.at_most(taker.1, &is_taken, Tier::Lazy));
            self.at_most(&is_taken, takers.iter().map(|taker| taker.1).sum::<Sum>(), Tier::Lazy);
            taken = taken + is_taken;
        }
        self.equal(taken, count.sum(), Tier::Core);
        Some(())
    }
}
