//! Small models whose propagators write down when they run.

use std::sync::{Arc, Mutex};

use conche_engine::{Conflict, Context, Engine, IntView, Level, Propagator, Setup, Source, Status, Trigger};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

pub(crate) type Trace = Arc<Mutex<Vec<usize>>>;

/// `sum(terms) <= bound`
struct AtMost {
    terms: Vec<IntView>,
    bound: i64,
    level: Level,
    number: usize,
    trace: Trace,
}

impl Propagator for AtMost {
    fn setup(&mut self, cx: &mut Setup<'_>) {
        cx.on_each(&self.terms, Trigger::Bounds);
    }

    fn level(&self) -> Level {
        self.level
    }

    fn propagate(&mut self, cx: &mut Context<'_>) -> Result<Status, Conflict> {
        self.trace.lock().unwrap().push(self.number);
        let slack = self.bound - self.terms.iter().map(|&x| cx.min(x)).sum::<i64>();
        for &x in &self.terms {
            cx.set_max(x, cx.min(x) + slack, 0)?;
        }
        Ok(Status::Fixpoint)
    }
}

/// Posts a sum whose source and whose mark in the trace are `number`.
pub(crate) fn at_most(engine: &mut Engine, terms: &[IntView], bound: i64, number: usize, trace: &Trace) {
    let level = [Level::Linear, Level::Heavy, Level::Subquadratic][number % 3];
    let sum = AtMost { terms: terms.to_vec(), bound, level, number, trace: Arc::clone(trace) };
    engine.poster().with_source(Source::new(number)).add(sum);
}

/// Searches a random model to the end. Returns its trace, its solutions and its number of nodes.
pub(crate) fn solve_random(mut engine: Engine, seed: u64) -> (Vec<usize>, Vec<Vec<i64>>, usize) {
    fn search(engine: &mut Engine, xs: &[IntView], solutions: &mut Vec<Vec<i64>>) -> usize {
        if engine.propagate().is_err() {
            return 1;
        }
        let Some(&x) = xs.iter().find(|&&x| !engine.is_fixed(x)) else {
            solutions.extend(engine.complete().ok().map(|()| xs.iter().map(|&x| engine.min(x)).collect()));
            return 1;
        };
        let (level, atom) = (engine.level(), x.le(engine.min(x)));
        let branch = |atom| {
            engine.decide(atom);
            let nodes = search(engine, xs, solutions);
            engine.backtrack_to(level);
            nodes
        };
        1 + [atom, !atom].map(branch).iter().sum::<usize>()
    }

    let (mut rng, trace) = (Xoshiro256PlusPlus::seed_from_u64(seed), Trace::default());
    let xs: Vec<_> = (0..6).map(|_| engine.poster().new_int(-1..=2)).collect();
    for number in 0..rng.random_range(1..40) {
        let signed = |_| [xs[rng.random_range(0..6)], -xs[rng.random_range(0..6)]][rng.random_range(0..2)];
        let terms: Vec<_> = (0..2 + number % 5).map(signed).collect();
        at_most(&mut engine, &terms, rng.random_range(1..5), number, &trace);
    }
    let mut solutions = Vec::new();
    let nodes = search(&mut engine, &xs, &mut solutions);
    (std::mem::take(&mut trace.lock().unwrap()), solutions, nodes)
}
