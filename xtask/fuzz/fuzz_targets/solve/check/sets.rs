//! Set variables and random constraints on them. A definition sees a set as bits, one for each of its elements.

use conche::constraints as c;
use conche::{Constraint, IntSet, Model, SetVar};

use super::Choices;
use super::constraints::{Definition, Scope};

pub(super) const COUNT: usize = 3;
const ELEMENTS: i64 = 4;

pub(super) fn bits(set: &IntSet) -> i128 {
    set.iter().map(|element| 1 << element).sum()
}

fn elements(bits: i128) -> impl DoubleEndedIterator<Item = i64> {
    (0..ELEMENTS).filter(move |element| bits >> element & 1 == 1)
}

/// A new variable, and each value that it can take.
pub(super) fn variable(model: &mut Model, choices: &mut Choices<'_>) -> (SetVar, Vec<i128>) {
    let envelope = choices.pick(&[0b0011, 0b0110, 0b0111, 0b1010, 0b0001, 0]);
    let var = model.set("", elements(envelope).collect::<IntSet>());
    (var, (0..=envelope).filter(|subset| subset & !envelope == 0).collect())
}

pub(super) fn leaf(choices: &mut Choices<'_>, scope: &Scope<'_>) -> (Constraint, Definition) {
    let (places, int) = ([(); 3].map(|()| choices.below(COUNT)), choices.below(scope.vars.len()));
    let ([a, b, r], x) = (places.map(|place| scope.sets[place]), scope.vars[int]);
    let (constraint, holds): (_, fn([i128; 3], i128) -> bool) = match choices.below(14) {
        0 => (a.contains(x), |[a, ..], x| elements(a).any(|element| x == element.into())),
        1 => (a.size().eq(x), |[a, ..], x| x == a.count_ones().into()),
        2 => (a.is_subset(b), |[a, b, _], _| a & !b == 0),
        3 => (a.ne(b), |[a, b, _], _| a != b),
        4 => (a.lt(b), |[a, b, _], _| elements(a).lt(elements(b))),
        5 => (a.shares_at_most(b, 1), |[a, b, _], _| (a & b).count_ones() <= 1),
        6 => (c::union(a, b, r), |[a, b, r], _| a | b == r),
        7 => (c::intersection(a, b, r), |[a, b, r], _| a & b == r),
        8 => (c::difference(a, b, r), |[a, b, r], _| a & !b == r),
        9 => (c::symmetric_difference(a, b, r), |[a, b, r], _| a ^ b == r),
        10 => (c::partition([a, b], r), |[a, b, r], _| a & b == 0 && a | b == r),
        11 => (c::set_min(a, x), |[a, ..], x| elements(a).next().map(i128::from) == Some(x)),
        12 => (c::set_max(a, x), |[a, ..], x| elements(a).next_back().map(i128::from) == Some(x)),
        _ => (c::set_element(x, [a, b], r), |[a, b, r], x| (x, r) == (0, a) || (x, r) == (1, b)),
    };
    let first = scope.vars.len();
    (constraint, Box::new(move |row| holds(places.map(|place| row[first + place]), row[int])))
}
