//! The rows of elements, extrema, products and powers.

use conche_relax::{Sum, Tier};

use super::{Arg, Condition, Rows};

/// An extremum of more terms gets no selectors, whose rows are quadratic in size.
const MOST_SELECTED: usize = 6;
/// An element of more variables gets no big-M row for each.
const MOST_ELEMENTS: usize = 256;

impl Rows<'_> {
    /// `result = Σ table[k]·[index = k]`, which is how costs enter most models.
    pub(super) fn lookup(&mut self, index: &Arg, table: &[i64], result: &Arg) -> Option<()> {
        let entry = |&(place, atom): &(i64, _)| Some(Sum::from(atom) * *table.get(usize::try_from(place).ok()?)?);
        let value: Sum = self.cases(index)?.iter().filter_map(entry).sum();
        self.equal(value, result.sum(), Tier::Core);
        Some(())
    }

    pub(super) fn element(&mut self, index: &Arg, xs: &[Arg], result: &Arg) -> Option<()> {
        let (mut least, mut greatest, cases) = (Some(Sum::default()), Some(Sum::default()), self.cases(index)?);
        for &(place, is_chosen) in &cases {
            let Some(x) = usize::try_from(place).ok().and_then(|place| xs.get(place)) else { continue };
            let [min, max] = self.program.range(&x.sum());
            least = least.zip(min).map(|(sum, min)| sum + Sum::from(is_chosen) * min);
            greatest = greatest.zip(max).map(|(sum, max)| sum + Sum::from(is_chosen) * max);
            if cases.len() <= MOST_ELEMENTS && (min != max || min.is_none()) {
                self.under(Condition::Atom(is_chosen), |rows| rows.equal(x.sum(), result.sum(), Tier::Lazy));
            }
        }
        if let Some(least) = least {
            self.at_most(least, result.sum(), Tier::Core);
        }
        if let Some(greatest) = greatest {
            self.at_most(result.sum(), greatest, Tier::Core);
        }
        Some(())
    }

    /// `result = max(xs)`. It is at least each, and at most the one that a selector picks.
    pub(super) fn maximum(&mut self, xs: &[Sum], result: &Sum) -> Option<()> {
        xs.iter()
            .for_each(|x| self.at_most(x, result, if xs.len() <= MOST_SELECTED { Tier::Core } else { Tier::Lazy }));
        let bounds: Vec<(i64, i64)> = xs.iter().map(|x| self.bounds(x)).collect::<Option<_>>()?;
        let floor = bounds.iter().map(|range| range.0).max()?;
        let rises: Sum = xs.iter().zip(&bounds).map(|(x, range)| x.clone() - range.0).sum();
        self.at_most(result, rises + floor, Tier::Lazy);
        if xs.len() > MOST_SELECTED || bounds.iter().all(|range| range.1 - range.0 <= 1) {
            return Some(());
        }
        let selectors: Vec<Sum> = xs.iter().map(|_| self.program.auxiliary()).collect();
        self.equal(selectors.iter().sum::<Sum>(), 1, Tier::Lazy);
        for (place, x) in xs.iter().enumerate() {
            let others = (0..xs.len()).filter(|&other| other != place);
            let room: Sum = others.map(|other| selectors[other].clone() * (bounds[other].1 - bounds[place].0)).sum();
            self.at_most(result, room + x, Tier::Lazy);
        }
        Some(())
    }

    /// McCormick's envelope: `(x - a)(y - b)` has a known sign if `a` and `b` are bounds.
    pub(super) fn product(&mut self, x: &Sum, y: &Sum, result: &Sum) {
        let (of_x, of_y) = (self.program.range(x), self.program.range(y));
        for (x_side, y_side) in [(0, 0), (1, 1), (0, 1), (1, 0)] {
            let (Some(a), Some(b)) = (of_x[x_side], of_y[y_side]) else { continue };
            let plane = x.clone() * b + y.clone() * a - Sum::from(a) * b;
            if x_side == y_side {
                self.at_most(plane, result, Tier::Core)
            } else {
                self.at_most(result, plane, Tier::Core)
            }
        }
    }

    /// A convex power lies below the chord between its ends, and above the secants that the relaxation finds.
    pub(super) fn power(&mut self, x: &Sum, exponent: u32, result: &Arg) -> Option<()> {
        let is_convex = exponent.is_multiple_of(2) || self.program.range(x)[0].is_some_and(|min| min >= 0);
        if exponent < 2 || !is_convex {
            return None;
        }
        if let (&Arg::View(result), true) = (result, self.conditions.is_empty()) {
            self.program.power(x, exponent, result);
        }
        let (min, max) = self.bounds(x).filter(|(min, max)| min < max)?;
        let (first, last) = (min.checked_pow(exponent)?, max.checked_pow(exponent)?);
        // A difference of powers is a multiple of the difference of their bases.
        let slope = last.checked_sub(first)? / (max - min);
        self.at_most(result.sum(), (x.clone() - min) * slope + first, Tier::Core);
        Some(())
    }

    /// The quotient of a dividend that is not negative by a positive constant.
    pub(super) fn quotient(&mut self, x: &Sum, y: &Sum, result: &Sum) -> Option<()> {
        let (divisor, _) = self.bounds(y).filter(|&(min, max)| min == max && min > 0)?;
        self.program.range(x)[0].filter(|&min| min >= 0)?;
        self.at_most(result.clone() * divisor, x, Tier::Core);
        self.at_most(x, result.clone() * divisor + (divisor - 1), Tier::Core);
        Some(())
    }
}
