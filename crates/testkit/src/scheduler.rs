//! Checking a scheduler against the layered one. Monotone propagators have one fixpoint, whatever their order.

use conche_engine::{
    Atom, Conflict, Context, Engine, Framework, Halt, IntView, Level, Poster, Propagator, Scheduler, Setup, Status,
    Store, Trigger,
};
use rand::Rng;

use crate::case::all_views;
use crate::random::{Random, open_atom, pick, run_case};

/// Checks that the schedulers that `make` builds reach the fixpoints of the default one, on random networks.
///
/// An incomplete scheduler is followed by [`Engine::complete`].
///
/// # Panics
/// On the first case that fails. The message has the variable that differs, the propagators that were not run and the
/// rule of [`Scheduler`] that was broken, and then the seed, the network and the decisions.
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
            let first_random = random.clone();
            let make_tested = || {
                let mut engine = make();
                post_network(&mut engine.poster(), &mut first_random.clone(), hears_holes);
                engine
            };
            let (mut tested, mut reference) = (make_tested(), Engine::new());
            let pairs = post_network(&mut reference.poster(), random, hears_holes);
            story.extend(pairs.iter().map(|(pair, guard)| pair.describe(*guard)));
            let mut path = Vec::new();
            for _ in 0..40 {
                let outcome = reference.propagate();
                if let Some(difference) = difference(&mut tested, &reference) {
                    let rule = broken_rule(make_tested(), &path, &reference);
                    panic!("{difference}{}\nthe rule: {rule}", unfinished(&pairs, &tested));
                }
                let mut atom = outcome.ok().and_then(|()| open_atom(random, &reference, &all_views(&reference)));
                if atom.is_none() && reference.level() > 0 {
                    let level = random.random_range(0..reference.level());
                    story
                        .push(format!("{}back to level {level}", if outcome.is_ok() { "" } else { "a failure, and " }));
                    tested.backtrack_to(level);
                    reference.backtrack_to(level);
                    path.truncate(level);
                    atom = open_atom(random, &reference, &all_views(&reference));
                }
                let Some(atom) = atom else { return };
                tested.decide(atom);
                reference.decide(atom);
                path.push(atom);
                story.push(format!("level {}: {atom:?}", reference.level()));
            }
        });
    }
}

fn settle(engine: &mut Engine) -> Result<(), Halt> {
    engine.propagate().and_then(|()| engine.complete())
}

/// Propagates `tested`, and tells how it then differs from `reference`, which has propagated.
fn difference(tested: &mut Engine, reference: &Engine) -> Option<String> {
    match (settle(tested), reference.has_failed()) {
        (Err(Halt::Conflict), true) => None,
        (Ok(()), true) => Some("the outcomes differ: a failure is missed".into()),
        (Err(halt), _) => Some(format!("the outcomes differ: it wrongly reports that {halt}")),
        (Ok(()), false) => all_views(reference).into_iter().find_map(|x| {
            let (found, wanted) = (tested.domain(x), reference.domain(x));
            (found != wanted).then(|| format!("the fixpoints differ: {x:?} is {found} and should be {wanted}"))
        }),
    }
}

/// A line for each propagator that could still prune.
fn unfinished(pairs: &[(Pair, Option<Atom>)], store: &Store) -> String {
    let left =
        pairs.iter().filter(|(pair, guard)| guard.is_none_or(|guard| store.holds(guard)) && pair.can_prune(store));
    left.map(|(pair, guard)| format!("\nnot run: {}", pair.describe(*guard))).collect()
}

/// Makes the decisions of `path` on a new engine. If that goes well, the fault came from a branch that was left.
fn broken_rule(mut fresh: Engine, path: &[Atom], reference: &Engine) -> &'static str {
    let follows_path = path.iter().all(|&atom| {
        let can_decide = settle(&mut fresh).is_ok() && !fresh.holds(!atom);
        if can_decide {
            fresh.decide(atom);
        }
        can_decide
    });
    if follows_path && difference(&mut fresh, reference).is_none() {
        "`clear` must forget all that waits, so that each arc can be scheduled again. A new scheduler gets these \
         decisions right."
    } else {
        "`next` must return each arc that was scheduled before it returns `None`, and `run` must reach the fixpoint, \
         unless `is_complete` is false."
    }
}

/// Returns the propagators, each with its guard.
fn post_network(poster: &mut Poster<'_>, random: &mut Random, hears_holes: bool) -> Vec<(Pair, Option<Atom>)> {
    let mut xs: Vec<IntView> = (0..7).map(|_| poster.new_int(-4..=6)).collect();
    for _ in 0..2 {
        let atom = open_atom(random, poster, &xs).expect("nothing is fixed yet");
        xs.push(poster.bool_view(atom).int());
    }
    let mut pairs = Vec::new();
    for _ in 0..random.random_range(3..10) {
        let (x, y) = (pick(random, &xs), pick(random, &xs) + random.random_range(-1..4));
        let level = pick(random, &[Level::Immediate, Level::Immediate, Level::Tuples, Level::Linear, Level::Heavy]);
        let rule = pick(random, &[Rule::AtMost, Rule::AtMostByOnes, Rule::Differs, Rule::Within]);
        let guard = open_atom(random, poster, &xs).filter(|_| random.random_ratio(1, 4));
        let pair = Pair { x, y, rule, level, advised: random.random() };
        if rule != Rule::Within || hears_holes {
            poster.when(guard.unwrap_or(Atom::TRUE)).add(pair);
            pairs.push((pair, guard));
        }
    }
    for length in [2, 3, 3] {
        let atoms: Vec<_> = (0..length).filter_map(|_| open_atom(random, poster, &xs)).collect();
        poster.clause(atoms);
    }
    pairs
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

#[derive(Clone, Copy)]
struct Pair {
    x: IntView,
    y: IntView,
    rule: Rule,
    level: Level,
    advised: bool,
}

impl Pair {
    fn describe(&self, guard: Option<Atom>) -> String {
        let relation = match self.rule {
            Rule::AtMost | Rule::AtMostByOnes => "<=",
            Rule::Differs => "!=",
            Rule::Within => "in the domain of",
        };
        let guard = guard.map(|guard| format!(" if {guard:?}")).unwrap_or_default();
        format!("`{:?} {relation} {:?}`{guard}, at priority {:?}", self.x, self.y, self.level)
    }

    fn can_prune(&self, store: &Store) -> bool {
        let (x, y) = (self.x, self.y);
        let takes_from = |fixed, other| store.value(fixed).is_some_and(|value| store.contains(other, value));
        match self.rule {
            Rule::AtMost => store.max(x) > store.max(y) || store.min(x) > store.min(y),
            Rule::AtMostByOnes => store.max(x) > store.max(y),
            Rule::Differs => takes_from(x, y) || takes_from(y, x),
            Rule::Within => store.values(x).any(|value| !store.contains(y, value)),
        }
    }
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
