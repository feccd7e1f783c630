//! The checker that reads only what has changed, against one that starts afresh.

use conche_model::constraints::all_different;
use conche_model::{Assignment, Checker, Model, Violation};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;

#[test]
fn it_agrees_with_a_fresh_one_along_a_random_walk() {
    let mut model = Model::new();
    let (x, b) = (model.ints("x", 5, [0, 1, 2, 4]), model.bools("b", 3));
    let (set, real) = (model.set("s", 0..=2), model.real("r", 0.0..=3.0));
    // Each kind of constraint is the only one to read some variable.
    model.post(all_different([x[0], x[1]]));
    model.post(b[0].implies((x[1] + x[2]).le(4)));
    model.post(b[1].or(!b[2]).iff(x[3].is_in([1, 4])));
    model.post(!set.contains(x[4]));
    model.post(real.le(x[0] + 1));

    let (mut random, mut checker, mut kinds) = (Random::seed_from_u64(0), Checker::default(), [0; 4]);
    let mut solution = Assignment::new(&model);
    solution.set(x[1], 1);
    solution.set(x[3], 1);
    for step in 0..30_000 {
        let mut values = solution.clone();
        for _ in 0..random.random_range(0..3) {
            let var = model.var(random.random_range(0..model.var_count()));
            if var == real.codes() {
                values.set_real(real, random.random_range(-1.0..4.0));
            } else {
                values.set(var, random.random_range(0..=model.variables()[var.index()].bounds.1 + 1));
            }
        }
        if random.random() {
            values.set(set.size(), set.members().map(|member| values.get(member)).sum());
        }
        let (outcome, afresh) = (checker.check(&model, &values), Checker::default().check(&model, &values));
        // Of several faults of one kind, either may be named.
        assert_eq!(kind(outcome), kind(afresh), "step {step}: {values:?}");
        if let Err(Violation::Constraint(id)) = outcome {
            assert!(!values.satisfies(&model, &model.constraints()[id.index()]), "step {step}");
        }
        kinds[kind(outcome)] += 1;
        match outcome {
            Ok(()) => solution = values,
            // After a failure the next check is a full one, which is not what is tested here.
            Err(_) => checker.check(&model, &solution).unwrap(),
        }
    }
    assert!(kinds.iter().all(|&count| count > 300), "{kinds:?}");
}

fn kind(outcome: Result<(), Violation>) -> usize {
    match outcome {
        Ok(()) => 0,
        Err(Violation::Domain(_)) => 1,
        Err(Violation::Constraint(_)) => 2,
        Err(_) => 3,
    }
}

#[test]
fn it_names_the_fault_and_never_passes_it_later() {
    let mut model = Model::new();
    let (real, x, set) = (model.real("r", 0.0..=1.0), model.int("x", [0, 1, 3]), model.set("s", 1..=2));
    model.post(real.le(0.5));
    let small = model.post(x.le(1));
    let mut checker = Checker::default();
    for (real_value, value, size, outcome) in [
        (0.0, 1, 0, Ok(())),
        (0.0, 2, 0, Err(Violation::Domain(x))),
        (0.0, 0, 1, Err(Violation::Domain(set.size()))),
        (0.7, 0, 0, Err(Violation::Reals)),
        (f64::NAN, 0, 0, Err(Violation::Reals)),
        (0.7, 3, 0, Err(Violation::Constraint(small))),
    ] {
        checker.check(&model, &Assignment::new(&model)).unwrap();
        let mut values = Assignment::new(&model);
        values.set_real(real, real_value);
        values.set(x, value);
        values.set(set.size(), size);
        assert_eq!([(); 2].map(|()| checker.check(&model, &values)), [outcome; 2]);
    }
}
