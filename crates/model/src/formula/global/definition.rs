//! What each constraint on integers means, as a test on values.
//!
//! These tests judge the propagators, so they share no code with them. They also run on every solution, so they sort
//! where comparing all pairs would be simpler.

use conche_constraints::counting::{Cover, Tally};

use super::{Extreme, Function, Global, Placement, schedule_definition as schedule};

impl Global<i64> {
    /// Whether the constraint holds of these values.
    pub fn holds(&self) -> bool {
        match self {
            Self::Function { function, x, y, result } => function.apply(*x, *y) == Some(*result),
            Self::Abs { x, result } => x.checked_abs() == Some(*result),
            Self::Extremum { extreme, result, xs } => extreme.of(xs.iter()) == Some(result),
            Self::ArgExtremum { extreme, index, xs } => {
                let best = extreme.of(xs.iter());
                xs.iter().position(|x| Some(x) == best).is_some_and(|place| place as i64 == *index)
            }
            Self::Lookup { index, result, table } => at(table, *index) == Some(result),
            Self::Element { index, result, xs } => at(xs, *index) == Some(result),
            Self::Odd { xs } => xs.iter().filter(|&&x| x > 0).count() % 2 == 1,
            Self::Count { value, tally, n, xs } => {
                let count = xs.iter().filter(|&x| x == value).count() as i64;
                match tally {
                    Tally::AtMost => count <= *n,
                    Tally::AtLeast => count >= *n,
                    Tally::Differs => count != *n,
                    Tally::Exactly => count == *n,
                }
            }
            Self::Among { n, xs, values } => xs.iter().filter(|&&x| values.contains(x)).count() as i64 == *n,
            Self::Cardinality { values, counts, xs, cover } => {
                let taken = sorted(xs.iter().copied());
                values.iter().zip(counts).all(|(&value, &count)| occurrences(&taken, value) == count)
                    && (*cover == Cover::Open || is_covered(xs, values.iter().copied()))
            }
            Self::CardinalityBetween { xs, ranges, cover } => {
                let taken = sorted(xs.iter().copied());
                ranges.iter().all(|(value, range)| range.contains(&occurrences(&taken, *value)))
                    && (*cover == Cover::Open || is_covered(xs, ranges.iter().map(|entry| entry.0)))
            }
            Self::AllDifferent { xs } => are_distinct(xs.iter().copied()),
            Self::AllDifferentExcept { xs, except } => {
                are_distinct(xs.iter().copied().filter(|&x| !except.contains(x)))
            }
            Self::Inverse { f, g } => f.len() == g.len() && f.iter().zip(0..).all(|(&j, i)| at(g, j) == Some(&i)),
            Self::NValue { count, xs } => sorted(xs.iter().copied()).chunk_by(i64::eq).count() as i64 == *count,
            Self::Assignment { total, xs, weights } => {
                let chosen = weights.iter().zip(xs).map(|(row, &column)| at(row, column).copied().map(i128::from));
                are_distinct(xs.iter().copied()) && chosen.sum::<Option<i128>>() == Some((*total).into())
            }
            Self::Increasing { xs, is_strict } => xs.is_sorted_by(|a, b| a < b || (a == b && !is_strict)),
            Self::Lex { xs, ys, is_strict } => xs < ys || (xs == ys && !is_strict),
            Self::ValuePrecedeChain { values, xs } => values.windows(2).all(|pair| precedes(pair[0], pair[1], xs)),
            Self::SeqPrecedeChain { xs } => {
                xs.iter().try_fold(0, |greatest: i64, &x| (x <= greatest + 1).then(|| greatest.max(x))).is_some()
            }
            Self::Diffn { rectangles, is_strict } => are_apart(rectangles, *is_strict),
            Self::BinPacking { bins, weights, loads } => is_packing(bins, weights, loads),
            Self::Circuit { next } => next.iter().zip(0..).all(|(&to, from)| to != from) && is_one_cycle(next),
            Self::Subcircuit { next } => is_one_cycle(next),
            Self::Routed(routed) => routed.holds(),
            Self::Disjunctive { tasks, is_strict } => schedule::run_one_at_a_time(tasks, *is_strict),
            Self::Cumulative { capacity, tasks } => schedule::stay_within(tasks, *capacity),
            Self::Sequence { tasks, setups, between } => schedule::leave_setups(tasks, setups, *between),
            Self::TotalSetup { total, tasks, setups } => schedule::total_setup(tasks, setups) == (*total).into(),
            Self::Successors { tasks, next } => schedule::are_successors(tasks, next),
            Self::Batches { tasks, families } => schedule::run_in_batches(tasks, families),
            Self::Avoid { tasks, calendar } => schedule::avoid(tasks, calendar),
            Self::Elapsed { start, work, result, breaks } => {
                schedule::elapsed(*start, *work, breaks) == (*result).into()
            }
            Self::Table { xs, tuples, .. } => tuples.contains(xs),
            Self::Forbidden { xs, tuples } => !tuples.contains(xs),
            Self::Diagram { xs, diagram, total } => super::diagram_definition::accepts(diagram, xs, *total),
            Self::Graph { graph, topology } => graph.is(topology),
            Self::Custom { args, custom } => (custom.holds)(args),
        }
    }
}

impl Function {
    /// Its value, if it is defined there and fits 64 bits.
    pub fn apply(self, x: i64, y: i64) -> Option<i64> {
        match self {
            Self::Times => x.checked_mul(y),
            Self::Div => x.checked_div(y),
            Self::Modulo => x.checked_rem(y),
            Self::Pow => match x {
                0 if y < 0 => None,
                -1 | 1 => Some(if y % 2 == 0 { 1 } else { x }),
                _ if y < 0 => Some(0),
                _ => x.checked_pow(y.min(64) as u32),
            },
        }
    }
}

impl Extreme {
    pub(crate) fn of<T: Ord>(self, items: impl Iterator<Item = T>) -> Option<T> {
        if self == Self::Min { items.min() } else { items.max() }
    }
}

pub(super) fn at<T>(items: &[T], index: i64) -> Option<&T> {
    items.get(usize::try_from(index).ok()?)
}

pub(super) fn sorted<T: Ord>(items: impl Iterator<Item = T>) -> Vec<T> {
    let mut items: Vec<T> = items.collect();
    items.sort_unstable();
    items
}

pub(super) fn are_distinct(values: impl Iterator<Item = i64>) -> bool {
    sorted(values).is_sorted_by(|a, b| a < b)
}

fn occurrences(ascending: &[i64], value: i64) -> i64 {
    (ascending.partition_point(|&x| x <= value) - ascending.partition_point(|&x| x < value)) as i64
}

fn is_covered(xs: &[i64], cover: impl Iterator<Item = i64>) -> bool {
    let cover = sorted(cover);
    xs.iter().all(|x| cover.binary_search(x).is_ok())
}

fn precedes(before: i64, after: i64, xs: &[i64]) -> bool {
    xs.iter().position(|&x| x == after).is_none_or(|first| xs[..first].contains(&before))
}

fn are_apart(rectangles: &[Placement<i64>], is_strict: bool) -> bool {
    let ends_before = |a: &Placement<i64>, b: &Placement<i64>, axis: usize| {
        a.origin[axis].saturating_add(a.size[axis]) <= b.origin[axis]
    };
    let mut solid: Vec<_> = rectangles.iter().filter(|each| is_strict || !each.size.contains(&0)).collect();
    solid.sort_unstable_by_key(|each| each.origin[0]);
    solid.iter().enumerate().all(|(place, a)| {
        let mut beside = solid[place + 1..].iter().take_while(|b| !ends_before(a, b, 0));
        beside.all(|b| ends_before(b, a, 0) || ends_before(a, b, 1) || ends_before(b, a, 1))
    })
}

fn is_packing(bins: &[i64], weights: &[i64], loads: &[i64]) -> bool {
    let mut room: Vec<i128> = loads.iter().map(|&load| load.into()).collect();
    for (&bin, &weight) in bins.iter().zip(weights) {
        let Some(room) = usize::try_from(bin).ok().and_then(|bin| room.get_mut(bin)) else { return false };
        *room -= i128::from(weight);
    }
    room.iter().all(|&room| room == 0)
}

fn is_one_cycle(next: &[i64]) -> bool {
    let visited = || (0..next.len()).filter(|&node| next[node] != node as i64);
    let Some(first) = visited().next() else { return true };
    let length = visited().count();
    let step = |&node: &usize| usize::try_from(next[node]).ok().filter(|&successor| successor < next.len());
    std::iter::successors(step(&first), step).take(length).position(|node| node == first) == Some(length - 1)
}
