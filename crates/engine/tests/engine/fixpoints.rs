//! Random dives on random networks: domains against plain sets, and reasons against all the solutions.

use conche_engine::Representation::{Auto, Bitset, BoundsOnly, Bucket, Interval};
use conche_engine::{Atom, Engine, Fact, IntView, Level, schedulers};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;

use crate::rules::{Domains, Rule, Test};

const VARS: usize = 5;
const VALUES: i64 = 5;

fn pick<T: Copy>(random: &mut Random, items: &[T]) -> T {
    items[random.random_range(0..items.len())]
}

fn draw_test(random: &mut Random, place: usize) -> Test {
    pick(random, &[Test::AtLeast, Test::AtMost, Test::Is, Test::IsNot])(place, random.random_range(0..VALUES))
}

fn draw_rule(random: &mut Random) -> Rule {
    let x = random.random_range(0..VARS);
    let [y, z] = [1, 3].map(|step| (x + step + random.random_range(0..2)) % VARS);
    let level = pick(random, &[Level::Immediate, Level::Linear, Level::Heavy]);
    match random.random_range(0..5) {
        0 => Rule::Precedes { x, gap: random.random_range(-2..=1), y, level },
        1 => Rule::Differs(x, y),
        2 => Rule::Clause([x, y].map(|place| draw_test(random, place)).into()),
        _ => Rule::Clause([x, y, z].map(|place| draw_test(random, place)).into()),
    }
}

fn fixpoint(rules: &[Rule], mut domains: Domains) -> Option<Domains> {
    loop {
        let before = domains.clone();
        rules.iter().for_each(|rule| rule.filter(&mut domains));
        if domains == before {
            return domains.iter().all(|domain| !domain.is_empty()).then_some(domains);
        }
    }
}

struct Case {
    random: Random,
    rules: Vec<Rule>,
    engine: Engine,
    xs: Vec<IntView>,
}

impl Case {
    fn new(seed: u64, scheduler: &str, logs: bool) -> Self {
        let mut random = Random::seed_from_u64(seed);
        let mut engine = Engine::with_scheduler(schedulers::by_name(scheduler).unwrap());
        engine.set_logging(logs);
        let mut poster = engine.poster();
        let mut new_view = |_| {
            let representation = pick(&mut random, &[Auto, Interval, Bitset, Bucket, BoundsOnly]);
            let x = poster.new_int_as(60..60 + VALUES, representation) - 60;
            if random.random() { x } else { -x + (VALUES - 1) }
        };
        let xs: Vec<IntView> = (0..VARS).map(&mut new_view).collect();
        let rules: Vec<Rule> = (0..14).map(|_| draw_rule(&mut random)).collect();
        rules.iter().for_each(|rule| rule.post(&mut poster, &xs));
        Self { random, rules, engine, xs }
    }

    /// Decides and backtracks at random. After each propagation, it calls `visit` with the domains that should be.
    fn dive(&mut self, mut visit: impl FnMut(&mut Self, Option<&Domains>)) {
        let (mut asked, mut above): (Domains, Vec<Domains>) = (vec![(0..VALUES).collect(); VARS], Vec::new());
        for _ in 0..30 {
            let expected = fixpoint(&self.rules, asked);
            assert_eq!(self.engine.propagate().is_ok(), expected.is_some(), "{:?}", self.rules);
            visit(self, expected.as_ref());
            asked = match expected.filter(|domains| domains.iter().any(|domain| domain.len() > 1)) {
                Some(domains) => domains,
                None if above.is_empty() => return,
                None => {
                    let level = self.random.random_range(0..above.len());
                    self.engine.backtrack_to(level);
                    above.split_off(level).swap_remove(0)
                }
            };
            let mut tests = std::iter::repeat_with(|| {
                let place = self.random.random_range(0..VARS);
                draw_test(&mut self.random, place)
            });
            let test = tests.find(|test| self.engine.truth(test.atom(&self.xs)).is_none()).unwrap();
            self.engine.decide(test.atom(&self.xs));
            above.push(asked.clone());
            asked[test.place()].retain(|&value| test.accepts(value));
        }
    }
}

#[test]
fn every_scheduler_reaches_the_fixpoint_of_plain_sets() {
    let (mut fixpoints, mut failures) = (0, 0);
    for seed in 0..400 {
        let scheduler = schedulers::NAMES[seed as usize % schedulers::NAMES.len()];
        Case::new(seed, scheduler, seed % 2 == 0).dive(|Case { engine, xs, .. }, expected| {
            let Some(expected) = expected else { return failures += 1 };
            fixpoints += 1;
            for (&x, domain) in xs.iter().zip(expected) {
                assert!(engine.values(x).eq(domain.iter().copied()), "seed {seed}: {x:?} is not {domain:?}");
                assert_eq!(engine.size(x), domain.len() as u64, "seed {seed}");
                assert_eq!(engine.window(x, 0), domain.iter().map(|value| 1 << value).sum(), "seed {seed}");
            }
        });
    }
    assert!(fixpoints > 5000 && failures > 200, "{fixpoints} fixpoints and {failures} failures");
}

#[test]
fn no_solution_breaks_a_reason() {
    let (mut reasons, mut conflicts) = (0, 0);
    for seed in 0..200 {
        let mut case = Case::new(seed, "layered", true);
        let tuple = |code: i64| (0..VARS as u32).map(|place| code / VALUES.pow(place) % VALUES).collect::<Vec<_>>();
        let mut solutions: Vec<_> = (0..VALUES.pow(VARS as u32)).map(tuple).collect();
        solutions.retain(|values| case.rules.iter().all(|rule| rule.holds(values)));
        case.dive(|Case { engine, xs, .. }, expected| {
            // An atom is on the variable under a view.
            let accepts = |atom: Atom, values: &[i64]| {
                let (x, value) = xs.iter().zip(values).find(|(x, _)| x.var() == atom.var()).unwrap();
                atom.accepts((value - x.offset()) * if x.is_negated() { -1 } else { 1 })
            };
            let under = |facts: Vec<Fact>| {
                solutions.iter().filter(move |values| facts.iter().all(|fact| accepts(fact.atom(), values)))
            };
            if expected.is_none() && engine.level() > 0 {
                let mut facts = Vec::new();
                engine.explain_conflict(&mut facts);
                assert!(facts.iter().all(|fact| engine.holds(fact.atom())), "seed {seed}");
                assert_eq!(under(facts).next(), None, "seed {seed}");
                conflicts += 1;
            }
            for moment in engine.moments() {
                if !engine.is_decision(moment) {
                    let (fact, mut facts) = (engine.fact_at(moment), Vec::new());
                    engine.explain(fact, &mut facts);
                    assert!(facts.iter().all(|earlier| earlier.moment() < moment), "seed {seed}: {fact:?}");
                    assert!(under(facts).all(|values| accepts(fact.atom(), values)), "seed {seed}: {fact:?}");
                    reasons += 1;
                }
            }
        });
    }
    assert!(reasons > 5000 && conflicts > 100, "{reasons} reasons and {conflicts} conflicts");
}
