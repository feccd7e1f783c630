use conche_constraints::Strength;
use conche_constraints::scheduling::{DisjunctiveRules, Task, cumulative, disjunctive, disjunctive_strict};
use conche_engine::{Engine, IntView, Poster};
use conche_testkit::{Consistency, boolean, bools, check, ints_in};

const STRENGTHS: [Strength; 3] = [Strength::Value, Strength::Auto, Strength::Bounds];

fn only(switch_on: fn(&mut DisjunctiveRules)) -> DisjunctiveRules {
    let mut rules = DisjunctiveRules::NONE;
    switch_on(&mut rules);
    rules
}

fn rule_sets() -> [DisjunctiveRules; 6] {
    [
        DisjunctiveRules::default(),
        only(|rules| rules.overload = true),
        only(|rules| rules.detectable_precedences = true),
        only(|rules| rules.edge_finding = true),
        only(|rules| rules.not_first_not_last = true),
        only(|rules| rules.pairwise = true),
    ]
}

fn constants(values: &[i64]) -> Vec<IntView> {
    values.iter().map(|&value| IntView::constant(value)).collect()
}

fn tasks(starts: &[IntView], durations: &[IntView]) -> Vec<Task> {
    starts.iter().zip(durations).map(|(&start, &duration)| Task::new(start, duration)).collect()
}

fn optional(poster: &mut Poster<'_>, starts: &[IntView], durations: &[i64], present: &[IntView]) -> Vec<Task> {
    (0..starts.len())
        .map(|i| Task::optional(starts[i], IntView::constant(durations[i]), boolean(poster, present[i])))
        .collect()
}

fn are_apart(s: &[i64], d: &[i64], counts: impl Fn(usize) -> bool) -> bool {
    let apart = |i: usize, j: usize| !counts(i) || !counts(j) || s[i] + d[i] <= s[j] || s[j] + d[j] <= s[i];
    d.iter().all(|&d| d >= 0) && (0..s.len()).all(|i| (0..i).all(|j| apart(i, j)))
}

fn fit(s: &[i64], d: &[i64], demands: &[i64], capacity: i64) -> bool {
    let load = |t: i64| (0..s.len()).filter(|&i| s[i] <= t && t < s[i] + d[i]).map(|i| demands[i]).sum::<i64>();
    capacity >= 0 && d.iter().chain(demands).all(|&v| v >= 0) && s.iter().all(|&t| load(t) <= capacity)
}

#[test]
fn disjunctive_with_fixed_durations() {
    for rules in rule_sets() {
        for d in [&[][..], &[2], &[1, 1, 1], &[2, 0, 3], &[3, 1, 2, 2], &[1, 2, 1, 3, 2]] {
            let shape = || ints_in(d.len(), -3..=7).cases(100);
            let post = |cx: &mut Poster<'_>, v: &[IntView]| disjunctive(cx, &tasks(v, &constants(d)), rules);
            check(shape(), post, |v| are_apart(v, d, |i| d[i] > 0), Consistency::Check);
        }
    }
}

#[test]
fn disjunctive_with_variable_and_optional_tasks() {
    for rules in rule_sets() {
        for (strict, post) in [(false, disjunctive as fn(&mut Poster<'_>, &[Task], _)), (true, disjunctive_strict)] {
            check(
                ints_in(3, 0..=4).and(ints_in(3, -1..=3)).cases(60),
                |cx, v| post(cx, &tasks(&v[..3], &v[3..]), rules),
                |v| are_apart(&v[..3], &v[3..], |i| strict || v[3 + i] > 0),
                Consistency::Check,
            );
            let d = [2, 0, 3];
            check(
                ints_in(3, 0..=4).and(bools(3)).cases(40),
                |cx, v| {
                    let tasks = optional(cx, &v[..3], &d, &v[3..]);
                    post(cx, &tasks, rules);
                },
                |v| are_apart(&v[..3], &d, |i| v[3 + i] == 1 && (strict || d[i] > 0)),
                Consistency::Check,
            );
        }
    }
}

#[test]
fn cumulative_with_fixed_sizes() {
    let instances: [(&[i64], &[i64], i64); 6] = [
        (&[], &[], 0),
        (&[0, 2], &[5, 1], 1),
        (&[2, 3, 1], &[2, 2, 3], 3),
        (&[3, 2, 4, 2], &[1, 2, 1, 1], 2),
        (&[3, 2, 2, 3, 4], &[2, 1, 2, 1, 2], 3),
        (&[1, 11, 1, 2], &[1, 2, 2, 1], 2),
    ];
    for strength in STRENGTHS {
        for (d, h, capacity) in instances {
            check(
                ints_in(d.len(), -2..=7).cases(150),
                |cx, v| cumulative(cx, &tasks(v, &constants(d)), &constants(h), IntView::constant(capacity), strength),
                |v| fit(v, d, h, capacity),
                Consistency::Check,
            );
        }
    }
}

#[test]
fn cumulative_with_variable_and_optional_tasks() {
    for strength in STRENGTHS {
        check(
            ints_in(3, 0..=3).and(ints_in(3, 0..=3)).and(ints_in(3, -1..=4)).cases(150),
            |cx, v| cumulative(cx, &tasks(&v[..3], &v[3..6]), &[v[6], v[7], IntView::constant(1)], v[8], strength),
            |v| fit(&v[..3], &v[3..6], &[v[6], v[7], 1], v[8]),
            Consistency::Check,
        );
        let (d, h) = ([2, 3, 1, 2], [1, 2, 2, 1]);
        check(
            ints_in(4, 0..=4).and(bools(4)).cases(150),
            |cx, v| {
                let tasks = optional(cx, &v[..4], &d, &v[4..]);
                cumulative(cx, &tasks, &constants(&h), IntView::constant(2), strength);
            },
            |v| fit(&v[..4], &d, &[0, 1, 2, 3].map(|i| h[i] * v[4 + i]), 2),
            Consistency::Check,
        );
    }
}

/// The bounds of the first start at the root, for jobs given as earliest start, latest start and duration.
fn first_window(jobs: &[(i64, i64, i64)], post: impl Fn(&mut Poster<'_>, &[Task])) -> Option<(i64, i64)> {
    let mut engine = Engine::new();
    let mut poster = engine.poster();
    let tasks: Vec<_> =
        jobs.iter().map(|&(est, lst, d)| Task::new(poster.new_int(est..=lst), IntView::constant(d))).collect();
    post(&mut poster, &tasks);
    engine.propagate().ok().map(|()| (engine.min(tasks[0].start), engine.max(tasks[0].start)))
}

#[test]
fn each_rule_prunes_what_time_tabling_misses() {
    let [_, overload, precedences, edges, not_last, _] = rule_sets();
    let cases: [(_, &[_], _); 4] = [
        (overload, &[(0, 3, 2), (0, 3, 2), (0, 3, 2)], None),
        (precedences, &[(14, 30, 5), (0, 14, 11), (1, 17, 10)], Some((21, 30))),
        (edges, &[(0, 20, 4), (1, 6, 3), (1, 6, 3)], Some((7, 20))),
        (not_last, &[(0, 18, 2), (0, 14, 11), (1, 17, 10)], Some((0, 15))),
    ];
    for (rules, jobs, expected) in cases {
        assert_eq!(first_window(jobs, |cx, tasks| disjunctive(cx, tasks, rules)), expected);
        assert_ne!(first_window(jobs, |cx, tasks| disjunctive(cx, tasks, DisjunctiveRules::NONE)), expected);
    }
    let jobs = [(0, 20, 3), (0, 2, 2), (0, 2, 2), (0, 2, 2), (0, 2, 2)];
    let on_two = |strength| {
        first_window(&jobs, |cx, tasks| cumulative(cx, tasks, &constants(&[1; 5]), IntView::constant(2), strength))
    };
    assert_eq!([Strength::Auto, Strength::Bounds].map(on_two), [Some((0, 20)), Some((4, 20))]);
}

#[test]
fn undecided_tasks_that_cannot_fit_are_absent() {
    let [_, _, precedences, edges, ..] = rule_sets();
    // The first job is optional. The others have no compulsory part that is in its way.
    let cases: [(_, &[_], _); 5] = [
        (precedences, &[(14, 20, 5), (0, 14, 11), (1, 17, 10)], true),
        (precedences, &[(14, 21, 5), (0, 14, 11), (1, 17, 10)], false),
        (edges, &[(0, 6, 4), (1, 6, 3), (1, 6, 3)], true),
        (edges, &[(0, 7, 4), (1, 6, 3), (1, 6, 3)], false),
        (edges, &[(0, 7, 2), (0, 5, 4), (0, 5, 4)], true),
    ];
    for (rules, jobs, is_absent) in cases {
        let mut engine = Engine::new();
        let mut poster = engine.poster();
        let mut tasks: Vec<_> =
            jobs.iter().map(|&(est, lst, d)| Task::new(poster.new_int(est..=lst), IntView::constant(d))).collect();
        tasks[0].present = poster.new_bool();
        disjunctive(&mut poster, &tasks, rules);
        engine.propagate().unwrap();
        assert_eq!((engine.is_false(tasks[0].present), engine.min(tasks[0].start)), (is_absent, jobs[0].0), "{jobs:?}");
    }
    let d = [2, 1, 3, 2];
    for rules in [precedences, edges] {
        let post = |cx: &mut Poster<'_>, v: &[IntView]| {
            let one = IntView::constant(1);
            let tasks = optional(cx, &v[..4], &d, &[v[4], v[5], one, one]);
            disjunctive(cx, &tasks, rules);
        };
        let definition = |v: &[i64]| are_apart(&v[..4], &d, |i| i > 1 || v[4 + i] == 1);
        check(ints_in(4, 0..=6).and(bools(2)).cases(100), post, definition, Consistency::Check);
    }
}

#[test]
fn huge_and_unbounded_tasks() {
    let long = 1 << 59;
    let jobs = [(0, i64::MAX, 1), (0, 0, long), (i64::MIN, i64::MAX, 4 * long), (i64::MIN, i64::MAX, 4 * long)];
    for rules in rule_sets() {
        assert_eq!(first_window(&jobs, |cx, tasks| disjunctive(cx, tasks, rules)).unwrap().0, long);
    }
    for strength in STRENGTHS {
        let (demands, capacity) = (constants(&[long, 3 * long, long, long]), IntView::constant(3 * long));
        assert_eq!(
            first_window(&jobs, |cx, tasks| cumulative(cx, tasks, &demands, capacity, strength)).unwrap().0,
            long
        );
    }
}

#[test]
fn energy_does_not_creep_across_a_long_window() {
    let mut engine = Engine::new();
    let mut poster = engine.poster();
    let [zero, one, two, long] = [0, 1, 2, 1 << 41].map(IntView::constant);
    let (early, late) = (poster.new_int(0..=1 << 42), poster.new_int(1 << 40..=(1 << 40) + 9));
    let tasks = [Task::new(zero, long), Task::new(early, long), Task::new(late, one)];
    cumulative(&mut poster, &tasks, &[two, two, one], IntView::constant(4), Strength::Bounds);
    engine.propagate().unwrap();
    assert!(engine.contains(early, (1 << 40) + 1));
}
