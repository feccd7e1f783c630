//! Huge and unbounded domains: nothing costs by their width, and no proof rests on the range of the integers.

use conche::constraints::*;
use conche::{Answer, Constraint, IntSet, IntVar, Learner, Limits, MAX_VALUE, Model, Options, Status, StopFlag};
use conche_testkit::Budget;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

const LEARNERS: [Learner; 5] =
    [Learner::Auto, Learner::None, Learner::Backjumping, Learner::DynamicBacktracking, Learner::Clauses];
const HUGE: i64 = 1_000_000_000_000_000;
/// The least value that no variable can take.
const BEYOND: i64 = MAX_VALUE + 1;

/// The answer under each learner, with and without presolve.
fn answers(model: &Model) -> impl Iterator<Item = Answer> {
    let options =
        LEARNERS.into_iter().flat_map(|learner| [true, false].map(|on| Options::new().learner(learner).presolve(on)));
    options.map(|options| model.solver_with(options.limits(Limits::new().nodes(2000))).unwrap().solve())
}

fn three(domain: impl Into<IntSet>) -> (Model, [IntVar; 3]) {
    let (mut model, domain) = (Model::new(), domain.into());
    let vars = ["x", "y", "z"].map(|name| model.int(name, domain.clone()));
    (model, vars)
}

/// Each can hold.
fn globals([x, y, z]: [IntVar; 3]) -> Vec<Constraint> {
    let (all, tasks) = ([x, y, z], [Task::new(x, 2), Task::new(y, z)]);
    let rectangles = [Rectangle::new(x, y, 2, 2), Rectangle::new(y, x, z, 1)];
    let steps = [Transition::new(0, [1], 0)];
    let automaton = Diagram::new(1, 0, [0], steps);
    vec![
        times(x, y, z),
        div(x, y, z),
        modulo(x, y, z),
        pow(x, y, z),
        abs(x, y),
        maximum([x, y], z),
        minimum([x, y], z),
        arg_max([x, y], z),
        arg_min([x, y], z),
        element(x, [y, y], z),
        element(x, [-HUGE, HUGE], z),
        odd(all),
        count([x, y], z, 1),
        count_at_most([x, y], 1, z),
        count_at_least([x, y], 1, z),
        count_differs([x, y], 1, z),
        among([x, y], 0..=HUGE, z),
        global_cardinality([x, y], [(HUGE, z)], Cover::Open),
        global_cardinality_between(all, [(0, 1..=HUGE), (HUGE, 1..=2)], Cover::Closed),
        all_different(all),
        all_different_except(all, 0..=HUGE),
        inverse([x, y], [z, y]),
        n_value([x, y], z),
        assignment([x, y], [[1, HUGE], [2, 3]], z),
        increasing(all),
        strictly_increasing(all),
        lex_less([x, y], [y, z]),
        lex_less_eq([x, y], [y, z]),
        value_precede_chain(&[1, HUGE], all),
        seq_precede_chain(all),
        diffn(&rectangles),
        diffn_strict(&rectangles),
        bin_packing([x], &[HUGE], [y, z]),
        circuit(all),
        subcircuit(all),
        disjunctive(&tasks),
        disjunctive_strict(&tasks),
        cumulative(&tasks, 1),
        cumulative([Task::new(x, 2).demand(y)], z),
        table(all, [[-HUGE, 0, HUGE], [HUGE, 1, 0]]),
        table_with(all, [[-HUGE, 0, HUGE], [HUGE, 1, 0]], TableAlgorithm::Ac4),
        forbidden(all, [[-HUGE, 0, HUGE]]),
        regular(all, &automaton),
        (2 * x + 3 * y).eq(z),
    ]
}

#[test]
fn no_global_costs_by_width() {
    use conche::Strength::{Auto, Bounds, Domain, Value};
    let (mut searches, mut solved) = (0, 0);
    for domain in [IntSet::from(-HUGE..=HUGE), (..).into()] {
        let (model, vars) = three(domain);
        for global in globals(vars) {
            let strengths = [Auto, Value, Bounds, Domain].map(|strength| global.clone().strength(strength));
            for constraint in strengths.into_iter().chain([!global]) {
                let mut model = model.clone();
                model.post(constraint.clone());
                for learner in [Learner::None, Learner::Clauses] {
                    let options = Options::new().learner(learner).limits(Limits::new().nodes(200));
                    let answer = model.solver_with(options).unwrap().solve();
                    assert_ne!(answer.status, Status::Infeasible, "{constraint:?}");
                    searches += 1;
                    solved += usize::from(answer.solution.is_some());
                }
            }
        }
    }
    assert!(10 * solved > 9 * searches, "only {solved} of {searches} searches find a solution");
}

#[test]
fn solutions_beyond_the_range_are_not_denied() {
    let (model, [x, y, z]) = three(..);
    let cases = [
        vec![x.ge(BEYOND)],
        vec![x.eq(-BEYOND)],
        vec![x.gt(MAX_VALUE)],
        vec![x.is_in([BEYOND + 5])],
        vec![!x.is_in(-MAX_VALUE..=MAX_VALUE)],
        vec![x.ge(BEYOND).or(y.le(-BEYOND))],
        vec![x.ge(MAX_VALUE / 2 + 1), y.ge(x), z.eq(x + y)],
        vec![x.ge(10), y.eq(x + MAX_VALUE)],
        vec![x.ge(10), y.eq(1_000_000_000_000_000_000 * x)],
        vec![x.ge(1 << 40), y.ge(1 << 40), times(x, y, z)],
        vec![x.le(-(1 << 40)), times(x, x, z)],
        vec![y.eq(1 << 40), z.eq(1 << 40), div(x, y, z)],
        vec![x.eq(2), y.eq(70), pow(x, y, z)],
        vec![x.eq(-3), y.eq(71), pow(x, y, z)],
        vec![abs(x + MAX_VALUE, y), x.ge(10)],
        vec![maximum([x + MAX_VALUE, y.into()], z), x.ge(10)],
        vec![element(y, [x + MAX_VALUE], z), x.ge(10)],
        vec![table([x, y], [[BEYOND, 0]])],
        vec![table_with([x, y], [[BEYOND, 0]], TableAlgorithm::Ac4)],
        vec![among([x], [BEYOND], 1)],
        vec![x.is_in([0, BEYOND]), x.ne(0)],
        vec![x.ge(MAX_VALUE - 1), strictly_increasing([x, y, z])],
        vec![x.ge(MAX_VALUE - 1), y.ge(MAX_VALUE - 1), z.ge(MAX_VALUE - 1), all_different([x, y, z])],
    ];
    let denied = cases.iter().enumerate().filter(|(_, case)| {
        let mut model = model.clone();
        case.iter().for_each(|constraint| _ = model.post(constraint.clone()));
        answers(&model).any(|answer| answer.status.is_proved() || answer.solution.is_some())
    });
    assert_eq!(denied.map(|(place, _)| place).collect::<Vec<_>>(), [0; 0]);
}

#[test]
fn an_objective_without_a_bound_has_no_optimum() {
    let (model, [x, y, z]) = three(..);
    let cases = [
        Constraint::constant(true),
        x.eq(y + 5),
        x.eq(y + z),
        x.le(3 * y),
        x.eq(1_000_000 * y),
        abs(y, x),
        maximum([y, z], x),
        times(y, y, x),
    ];
    for constraint in cases {
        for objective in [x.into(), x - 7, 2 * x] {
            let mut model = model.clone();
            model.post(constraint.clone());
            model.maximize(objective);
            assert!(answers(&model).all(|answer| !answer.status.is_proved()), "{constraint:?}");
        }
    }
}

#[test]
fn ordinary_models_with_unbounded_variables_are_proved() {
    let (mut model, [x, y, z]) = three(..);
    let [a, b] = ["a", "b"].map(|name| model.int(name, 1..=5));
    model.post((a + b).ge(7));
    model.post(y.eq(a));
    model.post(z.eq(b));
    for (constraint, least) in [
        (x.eq(2 * y + 3 * z), 16),
        (times(y, z, x), 10),
        (x.ge(y).and(x.ge(z)), 4),
        (maximum([y, z], x), 4),
        (abs(y + z, x), 7),
    ] {
        let mut model = model.clone();
        model.post(constraint.clone());
        model.minimize(x);
        for answer in answers(&model) {
            let found = answer.solution.and_then(|solution| solution.objective());
            assert_eq!((answer.status, found), (Status::Complete, Some(least)), "{constraint:?}");
        }
        model.post(x.lt(least));
        assert!(answers(&model).all(|answer| answer.status == Status::Infeasible), "{constraint:?}");
    }
}

#[test]
fn systems_and_cycles_on_wide_variables_are_solved_without_stepping() {
    let (model, [x, y, z]) = three(..);
    let remainders = |t: i64| [1009, 1013, 1019, 1021, 1031].map(|divisor| modulo(x, divisor, t % divisor));
    let cases = [
        (x.ge(0), remainders(HUGE - 7).to_vec(), Some(HUGE - 7)),
        (x.ge(0), vec![x.eq(100_003 * y + 5), x.eq(100_019 * z + 21)], Some(100_003 * 100_018 + 5)),
        (Constraint::constant(true), vec![(x + y).eq(30), (2 * x + 4 * y).eq(84)], Some(18)),
        (Constraint::constant(true), vec![(x + y).eq(2 * z), (x - y).eq(4 * z + 1)], None),
        (x.is_in(-HUGE..=HUGE), vec![abs(x, x + 6)], Some(-3)),
        (x.ge(0), vec![x.lt(y), y.le(z), z.le(x).or((3 * z).le(3 * x + 2))], None),
    ];
    for (place, (bounds, constraints, least)) in cases.into_iter().enumerate() {
        let mut model = model.clone();
        constraints.into_iter().chain([bounds]).for_each(|constraint| _ = model.post(constraint));
        model.minimize(x);
        for learner in LEARNERS {
            let options = Options::new().learner(learner).limits(Limits::new().nodes(500));
            let answer = model.solver_with(options).unwrap().solve();
            let found = answer.solution.map(|solution| solution[x]);
            assert_eq!((found, answer.status.is_proved()), (least, true), "case {place}, {learner:?}");
        }
    }
}

/// Random constraints that hold of a planted solution, which may lie beyond the range.
#[test]
fn a_planted_solution_is_never_denied() {
    let (mut denied, mut solved, mut unknown) = (Vec::new(), 0, 0);
    for seed in 0..600 {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
        let mut number = || {
            let scale = [0, 0, 1 << 31, 1 << 61, BEYOND, BEYOND + HUGE][random.random_range(0..6)];
            (scale + random.random_range(-3..=3)) * [1, -1][random.random_range(0..2)]
        };
        let planted = [number(), number(), number()].map(i128::from);
        let (mut model, vars) = three(..);
        for _ in 0..4 {
            let [(x, a), (y, b), (z, c)] =
                [(); 3].map(|()| random.random_range(0..3)).map(|at| (vars[at], planted[at]));
            let fit = |value: i128| i64::try_from(value).ok();
            let constraint = match random.random_range(0..11) {
                0 => fit(a).map(|a| x.ge(a)),
                1 => fit(a).map(|a| x.le(a)),
                2 => fit(a - b).map(|gap| x.eq(y + gap)),
                3 => fit(a + b - c).map(|gap| (x + y).eq(z + gap)),
                4 => fit(2 * a - 3 * b).map(|gap| (2 * x).le(3 * y + gap)),
                5 => fit(a * b - c).map(|gap| times(x, y, z + gap)),
                6 => fit(a.abs() - b).map(|gap| abs(x, y + gap)),
                7 => fit(a.max(b) - c).map(|gap| maximum([x, y], z + gap)),
                8 => fit(a).map(|a| x.is_in([a, 7])),
                9 => fit(a).zip(fit(b)).map(|(a, b)| table([x, y], [[a, b], [0, 1]])),
                _ => fit(b - c).map(|gap| element(1, [x, y], z + gap)),
            };
            constraint.into_iter().for_each(|constraint| _ = model.post(constraint));
        }
        for learner in LEARNERS {
            let stop = StopFlag::default();
            let options = Options::new().learner(learner).limits(Limits::new().nodes(100)).stop_flag(stop.clone());
            let solver = model.solver_with(options.scheduler(move || Budget::new(&stop)));
            match solver.map(|mut solver| solver.solve()) {
                Ok(Answer { status: Status::Infeasible, .. }) => denied.push(seed),
                Ok(Answer { solution: Some(_), .. }) => solved += 1,
                Ok(Answer { status: Status::Unknown, .. }) => unknown += 1,
                // A refusal claims nothing, and nor does a search that runs out of work.
                _ => {}
            }
        }
    }
    assert_eq!(denied, [0; 0]);
    assert!(solved > 1400 && unknown > 800, "of 3000 searches, {solved} are solved and {unknown} end without a proof");
}
