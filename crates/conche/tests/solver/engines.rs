//! Every propagation engine gives the same answers, and descriptions reach the model's names.

use conche::dsl::Language;
use conche::{Branching, Error, Learner, Model, Options, ValueOrder, VarOrder};

use crate::agreement::LEARNERS;
use crate::random::Case;

const BY_NAME: &str =
    "A: in(v0, v2) || cstr.arity > 2; B: true; list(wone) of { queue(wone) of { A }, queue(one) of { B } }";
const INCOMPLETE: &str = "All: true; queue(one) of { All }";

#[test]
fn every_engine_gives_the_same_solutions_under_every_learner() {
    for seed in 0..24 {
        let case = if seed % 2 == 0 { Case::new(seed) } else { Case::hard(seed) };
        let expected = case.expected(&case.truths);
        for engine in Options::engine_names().chain([BY_NAME, INCOMPLETE]) {
            for learner in LEARNERS {
                let solver = case.model.solver_with(Options::new().engine(engine).learner(learner)).unwrap();
                case.assert_lists(solver.into_solutions(), &expected, &format!("seed {seed}, {engine}, {learner:?}"));
            }
        }
    }
}

#[test]
fn complete_engines_search_the_same_tree() {
    for seed in 0..60 {
        let mut case = Case::hard(seed);
        case.model.branch(Branching::new(&case.vars, VarOrder::Input, ValueOrder::Min));
        let nodes = |engine| {
            let options = Options::new().engine(engine).learner(Learner::None).presolve(false);
            let mut solver = case.model.solver_with(options).unwrap();
            solver.solutions().count();
            solver.statistics().nodes
        };
        let counts: Vec<u64> = Options::engine_names().chain([BY_NAME]).map(nodes).collect();
        assert!(counts.iter().all(|&count| count == counts[0]), "seed {seed}: {counts:?}");
    }
}

#[test]
fn a_description_is_checked_against_the_model() {
    let mut model = Model::new();
    let xs = model.ints("x", 3, 0..=5);
    model.post_named("sum", (xs[0] + xs[1] + xs[2]).eq(7));
    model.post(xs[0].lt(xs[1]));
    let partial = Options::new().engine("G: in(sum); queue(wone) of { G }");
    let mut solver = model.solver_with(partial.clone()).unwrap();
    assert!(solver.solve().solution.is_some() && solver.warnings().len() == 1);
    assert!(matches!(model.solver_with(partial.deny_uncovered(true)), Err(Error::Engine(_))));

    let whole = Options::new().engine("G: in(x); queue(wone) of { G }").deny_uncovered(true);
    let count = |options| model.solver_with(options).unwrap().into_solutions().count();
    assert_eq!(count(whole), count(Options::new()));
    let misspelt = model.solver_with(Options::new().engine("G: in(sun); queue(wone) of { G }")).unwrap_err();
    assert!(misspelt.to_string().contains("did you mean `sum`"), "{misspelt}");

    let language = Language::new().attribute("prop.number", |arc, network| network.propagator_of(arc).index() as i64);
    let description = language.parse("All: true; heap(wone) of { All key prop.number }").unwrap();
    assert_eq!(count(Options::new().engine_description(description)), count(Options::new()));
}
