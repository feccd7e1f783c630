//! The end of the range of the integers stands in for a side that has no bound, and no proof may rest on it.
//!
//! Each model has a solution in the integers, which its comment gives.

use conche::constraints::*;
use conche::{Constraint, IntSet, IntVar, Learner, Limits, MAX_VALUE, Model, Options, Status};

const E18: i64 = 1_000_000_000_000_000_000;

fn statuses(domains: [IntSet; 3], constraints: impl FnOnce([IntVar; 3]) -> Vec<Constraint>) -> Vec<Status> {
    let mut model = Model::new();
    let vars = domains.map(|domain| model.int("", domain));
    constraints(vars).into_iter().for_each(|constraint| _ = model.post(constraint));
    let options = [Learner::None, Learner::Clauses].map(|learner| Options::new().learner(learner));
    let options = options.into_iter().flat_map(|options| [options.clone().presolve(false), options]);
    options.map(|options| model.solver_with(options.limits(Limits::new().nodes(500))).unwrap().solve().status).collect()
}

#[track_caller]
fn is_not_denied(domains: [IntSet; 3], constraints: impl FnOnce([IntVar; 3]) -> Vec<Constraint>) {
    let found = statuses(domains, constraints);
    assert!(!found.contains(&Status::Infeasible), "{found:?}");
}

fn all(domain: impl Into<IntSet>) -> [IntSet; 3] {
    let domain = domain.into();
    [domain.clone(), domain.clone(), domain]
}

#[test]
fn a_long_task_with_no_earliest_start_has_no_compulsory_part() {
    // x = -6e18
    let tasks = |x| [Task::new(x, 4 * E18), Task::new(-3 * E18 / 4, 1), Task::new(0, 1)];
    is_not_denied(all(..=-E18), |[x, ..]| vec![cumulative(tasks(x), 1)]);
    is_not_denied(all(..=-E18), |[x, ..]| vec![cumulative(tasks(x).map(|task| task.demand(2)), 3)]);
    is_not_denied(all(..=-E18), |[x, ..]| vec![disjunctive(tasks(x))]);
}

#[test]
fn tasks_with_no_earliest_start_fit_before_any_other() {
    // x, y, z = -2e18, -4e18, -6e18
    is_not_denied(all(..=0), |starts| {
        vec![disjunctive(starts.map(|start| Task::new(start, 2 * E18)).into_iter().chain([Task::new(0, 1)]))]
    });
}

#[test]
fn an_unbounded_capacity_has_room_for_all() {
    // x = 6e18
    is_not_denied(all(0..), |[x, ..]| vec![cumulative([0, 0].map(|start| Task::new(start, 1).demand(3 * E18)), x)]);
}

#[test]
fn a_wide_rectangle_with_no_least_origin_fits_beside_any_other() {
    // x = -6e18
    is_not_denied(all(..=-E18), |[x, ..]| {
        vec![diffn([Rectangle::new(x, 0, 4 * E18, 1), Rectangle::new(-E18, 0, 2 * E18, 1)])]
    });
}

#[test]
fn an_offset_does_not_make_a_stand_in_a_bound() {
    // x = -5e18, y = -1e18
    let domains = || [(..=0).into(), (-2 * E18..=-E18).into(), (1..=2).into()];
    is_not_denied(domains(), |[x, y, z]| vec![times(x + 4 * E18, z, y)]);
    is_not_denied(domains(), |[x, y, _]| vec![maximum([x + 4 * E18, (-2 * E18).into()], y)]);
    is_not_denied(domains(), |[x, y, z]| vec![element(z - 1, [x + 4 * E18, 0.into()], y)]);
    is_not_denied(domains(), |[x, ..]| vec![table([x + 4 * E18], [[-E18]])]);
    is_not_denied(domains(), |[x, ..]| vec![count([x + 4 * E18], -E18, 1)]);
    is_not_denied(domains(), |[x, y, z]| vec![element(z - 1, [-E18, -E18 - 1], x + 4 * E18), y.le(0)]);
}

#[test]
fn a_stand_in_that_has_moved_a_little_is_still_no_bound() {
    // x = MAX_VALUE + 1
    is_not_denied(all(0..), |[x, ..]| vec![maximum([x - 1, 0.into()], MAX_VALUE)]);
    is_not_denied(all(0..), |[x, ..]| vec![count([x - 1], MAX_VALUE, 1)]);
    is_not_denied(all(0..), |[x, y, _]| vec![element(y, [MAX_VALUE], x - 1)]);
    is_not_denied(all(0..), |[x, ..]| vec![global_cardinality([x - 1], [(MAX_VALUE, 1)], Cover::Open)]);
    is_not_denied(all(0..), |[x, ..]| vec![all_different_except([x, x], [MAX_VALUE + 1])]);
    // y = MAX_VALUE
    is_not_denied([(0..).into(), [0, MAX_VALUE].into(), [0, 1].into()], |[x, y, z]| {
        vec![maximum([x - 1, 0.into()], y), (y + z).ge(2)]
    });
}

#[test]
fn a_domain_that_starts_far_out_has_no_end() {
    // x = 5e18, y = 1e18
    let is_shifted = |[x, y, _]: [IntVar; 3]| vec![(x - y).ge(4 * E18), x.ne(0)];
    let far = IntSet::from(3 * E18..);
    is_not_denied([far.clone(), (E18..=E18 + 9).into(), [0].into()], is_shifted);
    is_not_denied([far.union(&[0].into()), (E18..=E18 + 9).into(), [0].into()], is_shifted);
}

#[test]
fn ordinary_times_and_sizes_keep_their_proofs() {
    let long = E18 / 1000;
    let overlaps = |x: IntVar, y: IntVar| (x - y).is_in(0..=5);
    let cases: [&dyn Fn([IntVar; 3]) -> Constraint; 3] = [
        &|[x, y, z]| disjunctive([x, y, z].map(|start| Task::new(start, long))),
        &|[x, y, z]| {
            cumulative([x, y, z].map(|start| Task::new(start, long).demand(2)), 3).strength(conche::Strength::Value)
        },
        &|[x, y, z]| diffn([x, y, z].map(|start| Rectangle::new(start, 0, long, 1))),
    ];
    for case in cases {
        let domains = [(0..=9).into(), (0..=9).into(), (..).into()];
        assert_eq!(statuses(domains, |vars| vec![case(vars), overlaps(vars[0], vars[1])]), [Status::Infeasible; 4]);
    }
}
