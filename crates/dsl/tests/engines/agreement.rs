//! Every scheduler finds the same solutions, and the paper's twins run in the same order.

use conche_dsl::{Description, Names};
use conche_engine::{Engine, Scheduler, schedulers};
use conche_testkit::check_scheduler;
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::extended_language;
use crate::models::solve_random;

const TWINS: [(&str, &str); 3] = [
    ("prop", "All: true; All as queue(wone) of { each prop as list(for) }"),
    ("var", "All: true; All as queue(wone) of { each var as list(for) }"),
    (
        "7qd",
        "All: true; All as list(wone) of {
            each prop.prioDyn as queue(one) of { each prop as list(for) } key any.any.prop.prioDyn }",
    ),
];

const OTHERS: [&str; 6] = [
    "G1: prop.arity < 3; G2: true; heap(wone) of { G1 key var.card, list(for) of {G2} key any.var.card }",
    "G: true; G as list(wfor) of { each prop.priority as queue(for) of { each var as list(for) } }",
    "G1: cstr.arity == 2; All: true;
        list(wone) of { queue(wone) of {G1}, All as queue(wone) of { each cstr as list(wfor) } };",
    "M: var.card > 3; A: true; list(wfor) of { list(wfor) of {M key var.name}, queue(wone) of {A} };",
    "Few: prop.arity == 2; queue(wone) of {Few}",
    "Few: prop.arity == 2; list(one) of {Few}",
];

fn described(text: &str) -> Box<dyn Scheduler> {
    let description = extended_language().parse(text).unwrap_or_else(|error| panic!("{error}"));
    Box::new(description.scheduler(Names::new()).unwrap())
}

#[test]
fn schedulers_pass_the_test_kit() {
    schedulers::NAMES.iter().for_each(|name| check_scheduler(|| schedulers::by_name(name).unwrap()));
    let texts = TWINS.iter().chain(Description::BUNDLED).map(|entry| entry.1).chain(OTHERS);
    texts.for_each(|text| check_scheduler(|| described(text)));
}

#[test]
fn twins_have_the_same_trace() {
    for (name, text) in TWINS {
        for seed in 0..60 {
            let native = solve_random(Engine::with_scheduler(schedulers::by_name(name).unwrap()), seed);
            assert!(native == solve_random(Engine::with_scheduler(described(text)), seed), "{name}, seed {seed}");
        }
    }
}

fn random_description(rng: &mut Xoshiro256PlusPlus) -> String {
    const ATTRIBUTES: [&str; 6] = ["var.card", "prop.prioDyn", "var.low", "var.degree", "prop.arity", "prop.priority"];

    fn collection(rng: &mut Xoshiro256PlusPlus) -> String {
        let kind = ["queue", "list", "rev list", "heap", "max heap", "stack", "pile"].choose(rng).unwrap();
        let iterators = ["one", "wone", "two", "for", "wfor"];
        format!("{kind}({})", iterators[rng.random_range(0..if kind.ends_with("heap") { 3 } else { 5 })])
    }
    fn key(rng: &mut Xoshiro256PlusPlus, may_be_size: bool) -> String {
        if may_be_size && rng.random_ratio(1, 4) {
            return "key size".to_owned();
        }
        format!("key {}.{}", ["any", "min", "max", "sum"].choose(rng).unwrap(), ATTRIBUTES.choose(rng).unwrap())
    }
    fn each(rng: &mut Xoshiro256PlusPlus, depth: usize) -> String {
        let attribute = [&ATTRIBUTES[..], &["var", "prop", "cstr"]].concat()[rng.random_range(0..9)];
        let inner = if depth == 0 { String::new() } else { format!("of {{ {} }}", each(rng, depth - 1)) };
        format!("each {attribute} as {} {inner} {}", collection(rng), key(rng, depth > 0))
    }

    let depth = rng.random_range(0..3);
    let split = format!("B as {} of {{ {} }} {}", collection(rng), each(rng, depth), key(rng, true));
    format!("A: prop.arity == 2; B: prop.arity != 4; {} of {{ A key var.card, {split} }}", collection(rng))
}

#[test]
fn random_descriptions_agree_with_the_layered_scheduler() {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
    for seed in 0..400 {
        let text = random_description(&mut rng);
        let scheduler = described(&text);
        let is_complete = scheduler.is_complete();
        let (_, solutions, nodes) = solve_random(Engine::with_scheduler(scheduler), seed);
        let (_, expected, expected_nodes) = solve_random(Engine::new(), seed);
        assert!(solutions == expected && (nodes == expected_nodes || !is_complete), "seed {seed}: {text}");
    }
}

#[test]
fn a_shallow_description_runs_as_it_does_one_level_down() {
    let tops = ["queue(wone)", "list(wone)", "rev list(wfor)"];
    let inners = ["list(for)", "list(wfor)", "queue(one)", "queue(wone)"];
    for (top, inner) in tops.into_iter().flat_map(|top| inners.map(|inner| (top, inner))) {
        for attribute in ["prop", "var", "prop.arity", "var.card", "var.low"] {
            let structure = format!("A as {top} of {{ each {attribute} as {inner} }}");
            let texts = [format!("A: true; {structure}"), format!("A: true; queue(wone) of {{ {structure} }}")];
            for seed in 0..8 {
                let [shallow, deep] =
                    texts.each_ref().map(|text| solve_random(Engine::with_scheduler(described(text)), seed));
                assert!(shallow == deep, "seed {seed}: {structure}");
            }
        }
    }
}
