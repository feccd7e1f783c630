//! What each constraint on sets means, as a test on values.

use conche_domain::IntSet;

use super::definition::{are_distinct, at};
use super::{SetConstraint, SetOperation};

impl SetConstraint<IntSet, i64> {
    /// Whether the constraint holds of these values.
    pub fn holds(&self) -> bool {
        let elements = |sets| <[IntSet]>::iter(sets).flat_map(IntSet::iter);
        match self {
            Self::Contains { set, element } => set.contains(*element),
            Self::Equal { a, b } => a == b,
            Self::Subset { a, b } => a.intersection(b) == *a,
            Self::Less { a, b } => a.iter().lt(b.iter()),
            Self::SharesAtMost { a, b, limit } => a.intersection(b).size() <= *limit as u64,
            Self::Operation { operation, a, b, result } => operation.apply(a, b) == *result,
            Self::AllDisjoint { sets } => are_distinct(elements(sets)),
            Self::Partition { whole, parts } => are_distinct(elements(parts)) && *whole == elements(parts).collect(),
            Self::Element { result, sets, index } => at(sets, *index) == Some(result),
            Self::Extremum { extreme, set, result } => extreme.of(set.iter()) == Some(*result),
            Self::Sum { set, weights, total } => {
                let chosen = weights.iter().filter(|&&(element, _)| set.contains(element));
                chosen.map(|&(_, weight)| i128::from(weight)).sum::<i128>() == (*total).into()
            }
            Self::Channel { sets, xs } => {
                xs.iter().zip(0..).all(|(&x, item)| at(sets, x).is_some_and(|set| set.contains(item)))
                    && sets.iter().zip(0..).all(|(set, place)| set.iter().all(|item| at(xs, item) == Some(&place)))
            }
        }
    }
}

impl SetOperation {
    /// Its value on these sets.
    pub fn apply(self, a: &IntSet, b: &IntSet) -> IntSet {
        match self {
            Self::Union => a.union(b),
            Self::Intersection => a.intersection(b),
            Self::Difference => a.intersection(&b.complement()),
            Self::SymmetricDifference => a.union(b).intersection(&a.intersection(b).complement()),
        }
    }
}
