//! What a cell computes.

use std::sync::Arc;

use conche_domain::IntSet;
use conche_model::constraints::Task;
use conche_model::{Calendar, Extreme, Function, Global, Setups};
use smallvec::{SmallVec, smallvec};

/// The number of a cell. Cell 0 is always 0.
pub(crate) type Cell = u32;

/// `weight * cell + offset`, which needs no cell of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Affine {
    pub(crate) cell: Cell,
    pub(crate) weight: i64,
    pub(crate) offset: i64,
}

impl Affine {
    pub(crate) fn constant(offset: i64) -> Self {
        Self { cell: 0, weight: 0, offset }
    }

    pub(crate) fn of(cell: Cell) -> Self {
        Self { cell, weight: 1, offset: 0 }
    }

    pub(crate) fn is_constant(self) -> bool {
        self.weight == 0
    }

    /// `factor * self + shift`
    pub(crate) fn scaled(self, factor: i64, shift: i64) -> Self {
        let offset = self.offset.wrapping_mul(factor).wrapping_add(shift);
        Self { cell: self.cell, weight: self.weight.wrapping_mul(factor), offset }
    }

    /// `1 - self`, which is the negation of both a truth value and an excess.
    pub(crate) fn negation(self) -> Self {
        self.scaled(-1, 1)
    }

    /// Its value when the cell has `value`.
    #[inline]
    pub(crate) fn apply(self, value: i64) -> i64 {
        value.wrapping_mul(self.weight).wrapping_add(self.offset)
    }

    #[inline]
    pub(crate) fn get(self, values: &[i64]) -> i64 {
        self.apply(values[self.cell as usize])
    }

    /// The value of the cell that makes it `value`.
    pub(crate) fn solve(self, value: i64) -> Option<i64> {
        let rest = value.checked_sub(self.offset)?;
        (rest.checked_rem(self.weight)? == 0).then(|| rest / self.weight)
    }
}

/// A weighted sum of different cells, and a constant.
#[derive(Clone, Debug)]
pub(crate) struct Linear {
    pub(crate) terms: SmallVec<[(i64, Cell); 2]>,
    pub(crate) constant: i64,
}

impl Linear {
    pub(crate) fn new(parts: impl IntoIterator<Item = (i64, Affine)>) -> Self {
        let mut sum = Self { terms: SmallVec::new(), constant: 0 };
        for part in parts.into_iter().map(|(weight, x)| x.scaled(weight, 0)) {
            sum.constant = sum.constant.wrapping_add(part.offset);
            sum.terms.push((part.weight, part.cell));
        }
        sum.terms.sort_unstable_by_key(|term| term.1);
        sum.terms.dedup_by(|later, earlier| {
            let is_same = later.1 == earlier.1;
            earlier.0 = earlier.0.wrapping_add(if is_same { later.0 } else { 0 });
            is_same
        });
        sum.terms.retain(|term| term.0 != 0);
        sum
    }

    /// Its terms and its constant, as [`new`](Self::new) takes them.
    pub(crate) fn parts(&self) -> impl Iterator<Item = (i64, Affine)> {
        let terms = self.terms.iter().map(|&(weight, cell)| (weight, Affine::of(cell)));
        terms.chain([(1, Affine::constant(self.constant))])
    }

    pub(crate) fn get(&self, values: &[i64]) -> i64 {
        let add =
            |sum: i64, &(weight, cell): &(i64, Cell)| sum.wrapping_add(weight.wrapping_mul(values[cell as usize]));
        self.terms.iter().fold(self.constant, add)
    }
}

/// An *excess* is a value that is at most 0 exactly when some constraint holds, and else says how far off it is.
#[derive(Debug)]
pub(crate) enum Rule {
    /// The variable with this index.
    Decision(u32),
    Sum(Linear),
    /// 1 if the cell `of` has `value`, and else 0.
    Is {
        of: Cell,
        value: i64,
    },
    /// 1 if the excess is at most 0, and else 0.
    Holds(Affine),
    /// The excess while `guard` is positive, and else 0.
    Gate {
        guard: Affine,
        excess: Affine,
    },
    Abs(Affine),
    Function(Function, Affine, Affine),
    Extremum(Extreme, Vec<Affine>),
    Lookup {
        index: Affine,
        table: Arc<[i64]>,
    },
    Element {
        index: Affine,
        xs: Vec<Affine>,
    },
    /// The distance to the nearest value of the set.
    Distance(Affine, Arc<IntSet>),
    /// How many of these equal an earlier one.
    Repeats(Vec<Affine>),
    /// The area by which tasks exceed a capacity.
    Overload {
        capacity: Affine,
        tasks: Vec<Task<Affine>>,
    },
    /// The time from `start` until `work` is done.
    Elapsed {
        start: Affine,
        work: Affine,
        breaks: Calendar,
    },
    /// The sum of the setups between neighbours.
    TotalSetup {
        tasks: Vec<Task<Affine>>,
        setups: Arc<Setups>,
    },
    /// 1 if the constraint does not hold, and else 0. A user's own check is only called within the `domains` of its
    /// variables, which a defined one may leave on the way.
    Broken {
        global: Box<Global<Affine>>,
        domains: Box<[(Affine, IntSet)]>,
        work: u32,
    },
}

impl Rule {
    pub(crate) fn inputs(&self) -> SmallVec<[Affine; 2]> {
        match self {
            Self::Decision(_) => SmallVec::new(),
            Self::Sum(sum) => sum.terms.iter().map(|&(weight, cell)| Affine { cell, weight, offset: 0 }).collect(),
            Self::Is { of, .. } => smallvec![Affine::of(*of)],
            Self::Holds(x) | Self::Abs(x) | Self::Distance(x, _) | Self::Lookup { index: x, .. } => smallvec![*x],
            Self::Gate { guard: x, excess: y } | Self::Function(_, x, y) | Self::Elapsed { start: x, work: y, .. } => {
                smallvec![*x, *y]
            }
            Self::Extremum(_, xs) | Self::Repeats(xs) => xs[..].into(),
            Self::Element { index, xs } => xs.iter().copied().chain([*index]).collect(),
            Self::Overload { capacity, tasks } => {
                let mut inputs = SmallVec::new();
                tasks.iter().for_each(|task| _ = task.map(|&x| inputs.push(x)));
                inputs.push(*capacity);
                inputs
            }
            Self::TotalSetup { tasks, .. } => tasks.iter().flat_map(|it| [it.start, it.duration, it.present]).collect(),
            Self::Broken { global, domains, .. } => {
                let mut inputs: SmallVec<_> = domains.iter().map(|entry| entry.0).collect();
                global.map(|&x| inputs.push(x));
                inputs
            }
        }
    }

    /// Its value from scratch, and the work that took. An index that is out of range gives 0.
    #[inline]
    pub(crate) fn evaluate(&self, values: &[i64]) -> (i64, usize) {
        let place = |index: &Affine| usize::try_from(index.get(values)).unwrap_or(usize::MAX);
        let value = match self {
            Self::Decision(_) => 0,
            Self::Sum(sum) => return (sum.get(values), sum.terms.len()),
            Self::Is { of, value } => (values[*of as usize] == *value).into(),
            Self::Holds(excess) => (excess.get(values) <= 0).into(),
            Self::Gate { guard, excess } => excess.get(values) * i64::from(guard.get(values) > 0),
            Self::Abs(x) => x.get(values).saturating_abs(),
            Self::Function(function, x, y) => function.apply(x.get(values), y.get(values)).unwrap_or(0),
            Self::Extremum(extreme, xs) => {
                let each = xs.iter().map(|x| x.get(values));
                return (if *extreme == Extreme::Min { each.min() } else { each.max() }.unwrap_or(0), xs.len() / 3);
            }
            Self::Lookup { index, table } => table.get(place(index)).copied().unwrap_or(0),
            Self::Element { index, xs } => xs.get(place(index)).map_or(0, |x| x.get(values)),
            Self::Distance(x, set) => {
                let x = x.get(values);
                let sides = [set.at_or_before(x), set.at_or_after(x)].into_iter().flatten();
                sides.map(|near| near.saturating_sub(x).saturating_abs()).min().unwrap_or(1)
            }
            Self::Repeats(xs) => {
                let distinct: rustc_hash::FxHashSet<i64> = xs.iter().map(|x| x.get(values)).collect();
                return ((xs.len() - distinct.len()) as i64, 2 * xs.len());
            }
            Self::Overload { capacity, tasks } => {
                return (overload(capacity.get(values), tasks, values), 12 * tasks.len());
            }
            Self::Elapsed { start, work, breaks } => {
                return (breaks.elapsed(start.get(values), work.get(values)) as i64, 4);
            }
            Self::TotalSetup { tasks, setups } => return (total_setup(tasks, setups, values), 8 * tasks.len()),
            Self::Broken { global, domains, work } => {
                let is_within = domains.iter().all(|(x, domain)| domain.contains(x.get(values)));
                return ((!(is_within && global.map(|x| x.get(values)).holds())).into(), *work as usize);
            }
        };
        (value, 1)
    }
}

fn overload(capacity: i64, tasks: &[Task<Affine>], values: &[i64]) -> i64 {
    let mut changes = Vec::with_capacity(2 * tasks.len());
    for Task { start, duration, demand, present, .. } in tasks.iter().map(|task| task.map(|x| x.get(values))) {
        if present > 0 && duration > 0 && demand > 0 {
            changes.extend([(start, demand), (start.saturating_add(duration), -demand)]);
        }
    }
    changes.sort_unstable();
    let (mut load, mut area) = (0_i64, 0_i64);
    for pair in changes.windows(2) {
        load = load.wrapping_add(pair[0].1);
        let above = load.saturating_sub(capacity).max(0);
        area = area.saturating_add(above.saturating_mul(pair[1].0.saturating_sub(pair[0].0)));
    }
    area
}

fn total_setup(tasks: &[Task<Affine>], setups: &Setups, values: &[i64]) -> i64 {
    let present = tasks.iter().enumerate().filter(|(_, task)| task.present.get(values) > 0);
    let mut order: Vec<_> = present.map(|(place, it)| (it.start.get(values), it.duration.get(values), place)).collect();
    order.sort_unstable();
    order.windows(2).fold(0, |total: i64, pair| total.wrapping_add(setups.of_tasks(pair[0].2, pair[1].2)))
}
