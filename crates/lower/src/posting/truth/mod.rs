//! The truth of a global constraint as an atom, by a decomposition into comparisons, clauses and sums.
//!
//! A propagator only knows how to make its constraint true. To negate or reify one takes this. Every variable that is
//! added here is a total function of the arguments, so it is defined without a guard and changes no solution.

mod integers;
mod resources;
mod sets;
mod words;

use conche_constraints::linear::{self, Relation};
use conche_domain::IntSet;
use conche_engine::{Atom, IntView};

use super::Views;

/// A decomposition with more parts than this is not made.
const MOST_PARTS: usize = 1 << 18;

/// Whether a decomposition with a part for each of `rows` times `columns` is small enough.
fn fits(rows: usize, columns: usize) -> Option<()> {
    (rows.saturating_mul(columns) <= MOST_PARTS).then_some(())
}

fn pairs<T>(items: &[T]) -> impl Iterator<Item = (&T, &T)> {
    items.iter().enumerate().flat_map(|(place, a)| items[place + 1..].iter().map(move |b| (a, b)))
}

impl Views<'_> {
    fn or(&mut self, atoms: impl IntoIterator<Item = Atom>) -> Atom {
        let atoms: super::logic::Atoms = atoms.into_iter().collect();
        if atoms.iter().any(|&atom| self.poster.holds(atom)) { Atom::TRUE } else { self.any_of(atoms) }
    }

    fn and(&mut self, atoms: impl IntoIterator<Item = Atom>) -> Atom {
        !self.or(atoms.into_iter().map(|atom| !atom))
    }

    /// That `test` holds of some item.
    fn exists<T>(&mut self, items: impl IntoIterator<Item = T>, mut test: impl FnMut(&mut Self, T) -> Atom) -> Atom {
        let atoms: Vec<Atom> = items.into_iter().map(|item| test(self, item)).collect();
        self.or(atoms)
    }

    fn forall<T>(&mut self, items: impl IntoIterator<Item = T>, mut test: impl FnMut(&mut Self, T) -> Atom) -> Atom {
        !self.exists(items, |views, item| !test(views, item))
    }

    /// `terms relation 0`, unless the sum is too large.
    fn sum(&mut self, terms: &[(i64, IntView)], relation: Relation) -> Option<Atom> {
        let plain = linear::as_atom(&self.poster, terms, relation, 0);
        if let Some(atom) = plain.filter(|atom| atom.is_bound() || !self.poster.is_bounds_only(atom.var().view())) {
            return Some(atom);
        }
        let holds = self.poster.new_bool().atom();
        linear::linear_iff(&mut self.poster, terms, relation, 0, holds).ok().map(|()| holds)
    }

    fn unit_sum(&mut self, terms: &[(i64, IntView)], relation: Relation) -> Atom {
        self.sum(terms, relation).expect("a sum of unit terms cannot overflow")
    }

    fn at_most(&mut self, x: IntView, y: IntView) -> Atom {
        self.unit_sum(&[(1, x), (-1, y)], Relation::AtMost)
    }

    fn equal(&mut self, x: IntView, y: IntView) -> Atom {
        self.unit_sum(&[(1, x), (-1, y)], Relation::Equal)
    }

    fn is(&mut self, x: IntView, value: i64) -> Atom {
        self.within(x, value, value)
    }

    fn is_in(&mut self, x: IntView, values: &IntSet) -> Atom {
        // The end of the integers is no bound that a variable could pass.
        self.exists(values.ranges(), |views, &(first, last)| match (first, last) {
            (i64::MIN, i64::MAX) => Atom::TRUE,
            (i64::MIN, _) => x.le(last),
            (_, i64::MAX) => x.ge(first),
            _ => views.within(x, first, last),
        })
    }

    /// 1 if `atom` holds, and else 0.
    fn bit(&mut self, atom: Atom) -> IntView {
        self.poster.bool_view(atom).int()
    }

    /// `sign * (the number of atoms that hold - n) relation 0`
    fn tally(&mut self, atoms: &[Atom], sign: i64, relation: Relation, n: IntView) -> Atom {
        let terms: Vec<_> = atoms.iter().map(|&atom| (sign, self.bit(atom))).chain([(-sign, n)]).collect();
        self.unit_sum(&terms, relation)
    }
}
