//! Three small constraints, each as a propagator or a clause, as a definition, and as a filter on plain sets.

use std::collections::BTreeSet;

use conche_engine::{
    Atom, Change, Conflict, Context, IntView, Level, Past, Poster, Propagator, Reason, Setup, Status, Trigger,
};

pub(crate) type Domains = Vec<BTreeSet<i64>>;

/// A comparison of the variable at a place with a constant.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Test {
    AtLeast(usize, i64),
    AtMost(usize, i64),
    Is(usize, i64),
    IsNot(usize, i64),
}

impl Test {
    pub(crate) fn place(self) -> usize {
        let (Self::AtLeast(place, _) | Self::AtMost(place, _) | Self::Is(place, _) | Self::IsNot(place, _)) = self;
        place
    }

    pub(crate) fn accepts(self, value: i64) -> bool {
        match self {
            Self::AtLeast(_, constant) => value >= constant,
            Self::AtMost(_, constant) => value <= constant,
            Self::Is(_, constant) => value == constant,
            Self::IsNot(_, constant) => value != constant,
        }
    }

    pub(crate) fn atom(self, xs: &[IntView]) -> Atom {
        match self {
            Self::AtLeast(place, constant) => xs[place].ge(constant),
            Self::AtMost(place, constant) => xs[place].le(constant),
            Self::Is(place, constant) => xs[place].eq(constant),
            Self::IsNot(place, constant) => xs[place].ne(constant),
        }
    }
}

/// A constraint on distinct variables, which it names by their places.
#[derive(Clone, Debug)]
pub(crate) enum Rule {
    Precedes { x: usize, gap: i64, y: usize, level: Level },
    Differs(usize, usize),
    Clause(Vec<Test>),
}

impl Rule {
    pub(crate) fn post(&self, poster: &mut Poster<'_>, xs: &[IntView]) {
        match *self {
            Self::Precedes { x, gap, y, level } => poster.add(Precedes { x: xs[x] + gap, y: xs[y], level }),
            Self::Differs(x, y) => poster.add(Differs([xs[x], xs[y]])),
            Self::Clause(ref tests) => poster.clause(tests.iter().map(|test| test.atom(xs))),
        }
    }

    pub(crate) fn holds(&self, values: &[i64]) -> bool {
        match *self {
            Self::Precedes { x, gap, y, .. } => values[x] + gap <= values[y],
            Self::Differs(x, y) => values[x] != values[y],
            Self::Clause(ref tests) => tests.iter().any(|test| test.accepts(values[test.place()])),
        }
    }

    /// Removes the values without a support, which is just what its propagator or its clause does.
    pub(crate) fn filter(&self, domains: &mut Domains) {
        let old = domains.clone();
        let mut filter_pair = |x: usize, y: usize, holds: &dyn Fn(i64, i64) -> bool| {
            domains[x].retain(|&a| old[y].iter().any(|&b| holds(a, b)));
            domains[y].retain(|&b| old[x].iter().any(|&a| holds(a, b)));
        };
        match *self {
            Self::Precedes { x, gap, y, .. } => filter_pair(x, y, &|a, b| a + gap <= b),
            Self::Differs(x, y) => filter_pair(x, y, &|a, b| a != b),
            Self::Clause(ref tests) => {
                let can_hold = |test: &Test| old[test.place()].iter().any(|&value| test.accepts(value));
                for test in tests {
                    if !tests.iter().any(|other| other.place() != test.place() && can_hold(other)) {
                        domains[test.place()].retain(|&value| test.accepts(value));
                    }
                }
            }
        }
    }
}

/// `x <= y`, with reasons of its own.
pub(crate) struct Precedes {
    pub(crate) x: IntView,
    pub(crate) y: IntView,
    pub(crate) level: Level,
}

const RAISE_Y: usize = 0;
const LOWER_X: usize = 1;

impl Propagator for Precedes {
    fn setup(&mut self, cx: &mut Setup<'_>) {
        cx.on(self.x, Trigger::Min);
        cx.on(self.y, Trigger::Max);
    }

    fn level(&self) -> Level {
        self.level
    }

    fn propagate(&mut self, cx: &mut Context<'_>) -> Result<Status, Conflict> {
        cx.set_min(self.y, cx.min(self.x), RAISE_Y)?;
        cx.set_max(self.x, cx.max(self.y), LOWER_X)?;
        Ok(Status::entailed_if(cx.max(self.x) <= cx.min(self.y)))
    }

    fn explain(&self, change: Change, _: &Past<'_>, reason: &mut Reason) {
        let Self { x, y, .. } = *self;
        reason.push(if change.payload() == RAISE_Y { x.ge(change.value(y)) } else { y.le(change.value(x)) });
    }
}

/// `x != y`, with the default reasons.
struct Differs([IntView; 2]);

impl Propagator for Differs {
    fn setup(&mut self, cx: &mut Setup<'_>) {
        cx.on_each(&self.0, Trigger::Fixed);
    }

    fn propagate(&mut self, cx: &mut Context<'_>) -> Result<Status, Conflict> {
        for (fixed, other) in [(self.0[0], self.0[1]), (self.0[1], self.0[0])] {
            if let Some(value) = cx.value(fixed) {
                return cx.remove(other, value, 0).map(|_| Status::Entailed);
            }
        }
        Ok(Status::Fixpoint)
    }
}
