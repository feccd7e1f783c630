//! What the guide to Choco's solver has, and no other test does.

use std::io::Write;
use std::sync::{Arc, Mutex};

use conche::constraints::all_different;
use conche::{
    Branching, Counter, Expr, Learner, Limits, LpMode, Model, Neighborhood, Options, Restarts, Schedule, Status,
    ValueOrder, VarOrder,
};

use crate::random::Case;

/// Seven pigeons that only differ in pairs, in so many holes.
fn pigeons(holes: i64) -> (Model, Options) {
    let mut model = Model::new();
    let xs = model.ints("x", 7, 0..holes);
    (0..7).flat_map(|a| (0..a).map(move |b| (a, b))).for_each(|(a, b)| _ = model.post(xs[a].ne(xs[b])));
    model.minimize(Expr::weighted((1..).zip(&xs)));
    model.branch(Branching::new(&xs, VarOrder::Input, ValueOrder::Min));
    (model, Options::new().presolve(false).relaxation(LpMode::Off).learner(Learner::None))
}

#[test]
fn a_restart_comes_when_its_criterion_says() {
    let (model, options) = pigeons(6);
    let statistics = |restarts| {
        let mut solver = model.solver_with(options.clone().restarts(restarts)).unwrap();
        assert_eq!(solver.solve().status, Status::Infeasible);
        (solver.statistics().restarts, solver.statistics().nodes)
    };
    let by_criterion = statistics(Restarts::when(|start, now| now.failures - start.failures >= 50));
    assert!(by_criterion.0 > 5 && by_criterion == statistics(Restarts::new(Schedule::constant(50))));
    assert_eq!(statistics(Restarts::when(|_, _| false)).0, 0);
    assert!(statistics(Restarts::when(|_, _| true)).0 > by_criterion.0);
    assert!(statistics(Restarts::new(Schedule::constant(5000)).counting(Counter::Work)).0 > 0);
    assert_eq!(statistics(Restarts::new(Schedule::constant(u64::MAX)).counting(Counter::Milliseconds)).0, 0);
}

#[test]
fn a_round_of_lns_is_limited_by_its_counter() {
    let (model, options) = pigeons(7);
    let options = options.lns(Neighborhood::random()).lns_failures(Schedule::constant(20));
    let rounds = |counter| {
        let options = options.clone().lns_counter(counter).limits(Limits::new().failures(1500));
        let mut solver = model.solver_with(options).unwrap();
        solver.solve();
        solver.statistics().restarts
    };
    // A failure takes more than a node, and a node more than a unit of work.
    assert!(rounds(Counter::Work) > rounds(Counter::Nodes) && rounds(Counter::Nodes) > rounds(Counter::Failures));
}

#[test]
fn backjumps_keep_nogoods_on_request() {
    let (model, options) = pigeons(6);
    for (learner, records) in
        [Learner::Backjumping, Learner::DynamicBacktracking].into_iter().flat_map(|it| [(it, false), (it, true)])
    {
        let mut solver = model.solver_with(options.clone().learner(learner).backjump_nogoods(records)).unwrap();
        assert_eq!((solver.solve().status, solver.statistics().nogoods > 0), (Status::Infeasible, records));
    }
}

#[test]
fn the_parts_in_use_can_be_read() {
    let (model, options) = pigeons(7);
    let options = options.restarts(Restarts::on_solution()).lns(Neighborhood::random()).learner(Learner::Clauses);
    let solver = model.solver_with(options).unwrap();
    let (mover, learner) = (solver.search().mover(), solver.search().learner());
    assert_eq!([mover.describe(), learner.describe()], ["Lns(WithRestarts(DepthFirst))", "ClauseLearning"]);
    assert!(mover.strategy().unwrap().describe().starts_with("Brancher, then"));
}

#[derive(Clone, Default)]
struct Shared(Arc<Mutex<Vec<u8>>>);

impl Write for Shared {
    fn write(&mut self, bytes: &[u8]) -> std::io::Result<usize> {
        self.0.lock().unwrap().write(bytes)
    }

    fn flush(&mut self) -> std::io::Result<()> {
        Ok(())
    }
}

#[test]
fn the_trace_has_the_domains_and_the_statistics_have_the_version() {
    let mut model = Model::new();
    let xs = model.ints("x", 3, 1..=3);
    model.post(all_different(&xs));
    model.maximize(xs[0] + 4);
    model.branch(Branching::new(&xs, VarOrder::Input, ValueOrder::Max));
    let (mut solver, out) = (model.solver().unwrap(), Shared::default());
    solver.show_decisions_and_domains([xs[1], xs[2]], out.clone()).unwrap();
    solver.solve();
    solver.write_statistics(out.clone()).unwrap();
    let text = String::from_utf8(out.0.lock().unwrap().clone()).unwrap();
    for expected in [
        "  // x[1] in {1..3}, x[2] in {1..3}\n.try x[1]",
        "  // x[1] in {1..2}, x[2] in {1..2}\n",
        &format!("Conche {}: search complete (Complete)\nMaximize:     7 (bound 7)\n", conche::VERSION),
        "Model:        3 variables, 1 constraints\nBuilding: ",
        "Solutions:    1\n",
    ] {
        assert!(text.contains(expected), "{expected:?} is not in\n{text}");
    }
}

#[test]
fn a_constraint_is_only_said_to_hold_or_fail_if_it_does_in_every_solution() {
    let mut verdicts = [0; 3];
    for seed in 0..500 {
        let mut case = Case::new(seed);
        let (mut solver, all) = (case.model.solver().unwrap(), case.brute_force(&case.truths));
        let (constraint, truth) = case.constraint(1);
        let verdict = solver.holds(constraint.clone()).unwrap();
        assert!(verdict.is_none_or(|verdict| all.iter().all(|values| truth(values) == verdict)), "seed {seed}");
        let Some(values) = all.first() else { continue };
        verdicts[verdict.map_or(2, usize::from)] += 1;
        solver.assume(case.vars.iter().zip(values).map(|(var, value)| var.eq(value))).unwrap();
        assert_eq!(solver.holds(constraint).unwrap(), Some(truth(values)), "seed {seed}");
    }
    assert!(verdicts.iter().all(|&count| count > 15), "{verdicts:?}");
}
