//! The examples of the CHOCO kernel paper.

use conche::engine::{Counters, Framework};
use conche::{Branching, Learner, Model, Options, ValueOrder, VarOrder};

#[test]
fn figure_1_has_40_solutions() {
    let mut model = Model::new();
    let (a, b, c) = (model.int("A", 1..=100), model.int("B", 2..=7), model.int("C", -5..=12));
    model.post(a.ge(3 * b - c));
    model.post((2 * a - 6 * b).eq(5 * c));
    model.post(a.le(10).implies((b + c).gt(14)));
    assert_eq!(model.solver().unwrap().solutions().count(), 40);
}

fn framework(change: impl FnOnce(&mut Framework)) -> Framework {
    let mut framework = Framework::default();
    change(&mut framework);
    framework
}

/// The events until Figure 5 fails.
fn figure_5(framework: Framework) -> u64 {
    let mut model = Model::new();
    let [x, y, t] = ["x", "y", "t"].map(|name| model.int(name, 1..=1000));
    for constraint in [x.gt(y), y.gt(x), x.ge(100 * t), y.le(t)] {
        model.post(constraint);
    }
    let mut solver = model.solver_with(Options::new().presolve(false).framework(framework)).unwrap();
    assert_eq!(solver.propagate([x]).unwrap(), None);
    solver.engine().counters().events
}

#[test]
fn figure_5_fails_after_a_few_events_unless_they_are_taken_depth_first() {
    let (breadth_first, depth_first) =
        (figure_5(Framework::default()), figure_5(framework(|it| it.depth_first = true)));
    assert!(breadth_first <= 20, "{breadth_first}");
    assert!(depth_first >= 500, "{depth_first}");
}

/// The solutions of a small Golomb ruler, and the work to list them.
fn golomb(framework: Framework) -> (usize, Counters) {
    let mut model = Model::new();
    let marks = model.ints("mark", 5, 0..=13);
    let mut gaps = Vec::new();
    for (index, high) in marks.iter().enumerate() {
        for low in &marks[..index] {
            let gap = model.int("", 1..=13);
            model.post(gap.eq(*high - low));
            gaps.iter().for_each(|other| _ = model.post(gap.ne(other)));
            gaps.push(gap);
        }
    }
    model.post((2 * marks[1] + 3 * marks[2]).eq(marks[4] + 2 * gaps[7]));
    model.branch(Branching::new(&marks, VarOrder::Input, ValueOrder::Middle));
    let mut solver =
        model.solver_with(Options::new().learner(Learner::None).presolve(false).framework(framework)).unwrap();
    (solver.solutions().count(), solver.engine().counters())
}

#[test]
fn each_optimisation_saves_work_and_changes_no_answer() {
    let (solutions, tuned) = golomb(Framework::default());
    let without = |switch_off: fn(&mut Framework)| {
        let (count, counters) = golomb(framework(switch_off));
        assert_eq!(count, solutions);
        counters
    };
    assert!(solutions > 0);
    assert!(without(|it| it.skip_cause = false).propagations > tuned.propagations);
    assert!(without(|it| it.subscribe_by_kind = false).propagations > tuned.propagations);
    assert!(without(|it| it.disconnect_entailed = false).propagations > tuned.propagations);
    assert!(without(|it| it.merge_events = false).events > tuned.events);
    assert!(without(|it| it.strengthen_events = false).events > tuned.events);
    without(|it| it.abstract_events = false);
    without(|it| it.event_directed = false);
    without(|it| it.removal_events = false);
}
