//! Checking a scheduler against the layered one. Monotone propagators have one fixpoint, whatever their order.

use conche_engine::{
    Conflict, Context, Engine, Framework, IntView, Level, Poster, Propagator, Scheduler, Setup, Status, Trigger,
};
use rand::Rng;

use crate::case::{all_views, snapshot};
use crate::random::{Random, open_atom, pick, run_case};

/// Checks that the schedulers that `make` builds reach the fixpoints of the default one, on random networks.
///
/// An incomplete scheduler is followed by [`Engine::complete`].
///
/// # Panics
/// On the first case that fails, with its seed and its decisions.
pub fn check_scheduler(make: impl Fn() -> Box<dyn Scheduler>) {
    compare(|| Engine::with_scheduler(make()), true);
}

/// [`check_scheduler`] for the default scheduler under another framework.
///
/// # Panics
/// On the first case that fails, with its seed and its decisions.
pub fn check_framework(framework: Framework) {
    let make = || {
        let mut engine = Engine::new();
        engine.set_framework(framework);
        engine
    };
    compare(make, framework.removal_events);
}

fn compare(make: impl Fn() -> Engine, hears_holes: bool) {
    for seed in 0..300 {
        run_case(seed, |random, story| {
            let (mut tested, mut reference) = (make(), Engine::new());
            post_network(&mut tested.poster(), &mut random.clone(), hears_holes);
            post_network(&mut reference.poster(), random, hears_holes);
            for _ in 0..40 {
                let outcome = reference.propagate();
                assert_eq!(tested.propagate().and_then(|()| tested.complete()), outcome, "the outcomes differ");
                assert!(outcome.is_err() || snapshot(&tested) == snapshot(&reference), "the fixpoints differ");
                let mut atom = outcome.ok().and_then(|()| open_atom(random, &reference, &all_views(&reference)));
                if atom.is_none() && reference.level() > 0 {
                    let level = random.random_range(0..reference.level());
                    tested.backtrack_to(level);
                    reference.backtrack_to(level);
                    atom = open_atom(random, &reference, &all_views(&reference));
                }
                let Some(atom) = atom else { return };
                tested.decide(atom);
                reference.decide(atom);
                story.push(format!("level {}: {atom:?}", reference.level()));
            }
        });
    }
}

fn post_network(poster: &mut Poster<'_>, random: &mut Random, hears_holes: bool) {
    let mut xs: Vec<IntView> = (0..7).map(|_| poster.new_int(-4..=6)).collect();
    for _ in 0..2 {
        let atom = open_atom(random, poster, &xs).expect("nothing is fixed yet");
        xs.push(poster.bool_view(atom).int());
    }
    for _ in 0..random.random_range(3..10) {
        let (x, y) = (pick(random, &xs), pick(random, &xs) + random.random_range(-1..4));
        let level = pick(random, &[Level::Immediate, Level::Immediate, Level::Tuples, Level::Linear, Level::Heavy]);
        let rule = pick(random, &[Rule::AtMost, Rule::AtMostByOnes, Rule::Differs, Rule::Within]);
        let guard = open_atom(random, poster, &xs).filter(|_| random.random_ratio(1, 4));
        let pair = Pair { x, y, rule, level, advised: random.random() };
        match guard {
            _ if rule == Rule::Within && !hears_holes => {}
            Some(guard) => poster.when(guard).add(pair),
            None => poster.add(pair),
        }
    }
    for length in [2, 3, 3] {
        let atoms: Vec<_> = (0..length).filter_map(|_| open_atom(random, poster, &xs)).collect();
        poster.clause(atoms);
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Rule {
    AtMost,
    /// `x <= y`, one value to a run.
    AtMostByOnes,
    Differs,
    /// `x` keeps only values that `y` has.
    Within,
}

struct Pair {
    x: IntView,
    y: IntView,
    rule: Rule,
    level: Level,
    advised: bool,
}

impl Propagator for Pair {
    fn setup(&mut self, cx: &mut Setup<'_>) {
        let triggers = match self.rule {
            Rule::AtMost | Rule::AtMostByOnes => [Trigger::Min, Trigger::Max],
            Rule::Differs => [Trigger::Fixed; 2],
            Rule::Within => [Trigger::Domain; 2],
        };
        cx.on_tagged(self.x, triggers[0], 2);
        if self.advised { cx.advise(self.y, triggers[1], 0) } else { cx.on(self.y, triggers[1]) }
    }

    fn level(&self) -> Level {
        self.level
    }

    fn propagate(&mut self, cx: &mut Context<'_>) -> Result<Status, Conflict> {
        let (x, y) = (self.x, self.y);
        match self.rule {
            Rule::AtMost => {
                if cx.raised(2) {
                    cx.set_min(y, cx.min(x), 0)?;
                }
                cx.set_max(x, cx.max(y), 0)?;
                Ok(Status::entailed_if(cx.max(x) <= cx.min(y)))
            }
            Rule::AtMostByOnes => Ok(Status::again_if(cx.set_max(x, cx.max(y).max(cx.max(x) - 1), 0)?)),
            Rule::Differs => {
                for (fixed, other) in [(x, y), (y, x)] {
                    if let Some(value) = cx.value(fixed) {
                        return cx.remove(other, value, 0).map(|_| Status::Entailed);
                    }
                }
                Ok(Status::Fixpoint)
            }
            Rule::Within => {
                for value in cx.min(x)..=cx.max(x) {
                    if !cx.contains(y, value) {
                        cx.remove(x, value, 0)?;
                    }
                }
                Ok(Status::Fixpoint)
            }
        }
    }
}
