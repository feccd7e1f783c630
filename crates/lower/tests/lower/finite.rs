//! Random nested constraints on small domains, against brute force.

use conche_engine::{Engine, Representation};
use conche_lower::{Bindings, Views, lower, lower_as_written};
use conche_model::constraints::*;
use conche_model::{Assignment, BoolVar, Checker, Constraint, Expr, IntVar, Model, SetVar};
use conche_presolve::{Postsolve, Reduced, Settings, presolve};
use conche_search::learn::ClauseLearning;
use conche_search::{Goal, Outcome, Search, Verdict};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;

struct Case {
    random: Random,
    model: Model,
    ints: [IntVar; 3],
    bools: [BoolVar; 2],
    set: SetVar,
}

impl Case {
    /// Its Booleans are hidden.
    fn new(seed: u64) -> Self {
        let mut model = Model::new();
        let ints = [model.int("x", -1..=2), model.int("y", [0, 1, 3]), model.int("z", 1..=2)];
        let (bools, set) = (["a", "b"].map(|name| model.bool(name)), model.set("s", [0, 2]));
        bools.iter().for_each(|b| model.set_output(b, false));
        if seed.is_multiple_of(3) {
            model.set_representation(ints[0], Representation::BoundsOnly);
        }
        let mut case = Self { random: Random::seed_from_u64(seed), model, ints, bools, set };
        let (definition, other) = (case.constraint(1), case.constraint(2));
        let clause = case.literal().or(case.constraint(0));
        [bools[0].iff(definition), other, clause].into_iter().for_each(|constraint| _ = case.model.post(constraint));
        case
    }

    fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.random.random_range(0..items.len())]
    }

    fn literal(&mut self) -> BoolVar {
        let [a, b] = self.bools;
        self.pick(&[a, !a, b, !b])
    }

    fn expr(&mut self) -> Expr {
        let (x, constant) = (self.pick(&self.ints.clone()), self.random.random_range(-1..=2));
        match self.random.random_range(0..12) {
            0 | 1 => constant.into(),
            2 => constant - x,
            3 => 2 * x - self.ints[2],
            4 => self.literal().into(),
            5 => self.set.size().into(),
            _ => x.into(),
        }
    }

    fn constraint(&mut self, depth: usize) -> Constraint {
        if depth > 0 && self.random.random_ratio(3, 4) {
            let (a, b) = (self.constraint(depth - 1), self.constraint(depth - 1));
            return match self.random.random_range(0..7) {
                0 => !a,
                1 => a.and(b),
                2 => a.iff(b),
                3 => self.literal().implies(a),
                4 => self.literal().iff(a),
                5 => Constraint::any([a, b, self.constraint(0)]),
                _ => a.or(b),
            };
        }
        let ([x, y, z], set) = ([(); 3].map(|()| self.expr()), self.set);
        match self.random.random_range(0..30) {
            0 => x.is_in([-1, 1, 2]),
            1 => times(x, y, z),
            2 => div(x, y, z),
            3 => minimum([x, y], z),
            4 => arg_max([x, y], z),
            5 => element(x, [y, 1.into()], z),
            6 => all_different([x, y, z]),
            7 => count_at_least([x, y], 1, z),
            8 => lex_less([x, y], [z, 1.into()]),
            9 => subcircuit([x, y, z]),
            10 => cumulative([Task::new(x, y), Task::new(1, 2).only_if(self.literal())], z),
            11 => diffn([Rectangle::new(x, y, z, 1), Rectangle::new(0, 0, 2, 2)]),
            12 => table([x, y], [[0, 1], [1, 1], [2, 0]]),
            13 => set.contains(x),
            14 => set_max(set, x),
            15 => union(set, [2], [0, 2]),
            16 => set.lt([0, 2]),
            17..20 => self.literal().into(),
            20..23 => x.eq(y),
            23..26 => x.ne(y),
            26..28 => x.le(y),
            _ => (x + y).gt(z),
        }
    }

    fn outputs(&self, values: &Assignment) -> Vec<i64> {
        self.model.outputs().map(|var| values.get(var)).collect()
    }

    /// The outputs of the solutions of the constraints that `is_active`, ascending.
    fn brute_force(&self, is_active: impl Fn(usize) -> bool) -> Vec<Vec<i64>> {
        let (model, mut found) = (&self.model, Vec::new());
        let domains: Vec<Vec<i64>> = model.variables().iter().map(|it| it.domain().iter().collect()).collect();
        let mut values = Assignment::new(model);
        for mut code in 0..domains.iter().map(Vec::len).product() {
            values.set_all(domains.iter().map(|domain| {
                let value = domain[code % domain.len()];
                code /= domain.len();
                value
            }));
            let mut constraints = model.constraints().iter().enumerate();
            if values.get(self.set.size()) == self.set.members().map(|member| values.get(member)).sum()
                && constraints.all(|(index, kind)| !is_active(index) || values.satisfies(model, kind))
            {
                found.push(self.outputs(&values));
            }
        }
        distinct(found)
    }

    /// All the solutions of `goal`, mended by `postsolve`.
    fn list(&self, search: &mut Search, goal: Goal, bindings: &Bindings, postsolve: &Postsolve) -> Vec<Assignment> {
        let mut found = Vec::new();
        search.begin(goal);
        while search.advance(Verdict::accept) == Outcome::Solution {
            let mut values = Assignment::new(&self.model);
            bindings.read(search.state(), &mut values);
            postsolve.apply(&self.model, &mut values);
            found.push(values);
        }
        assert_eq!(search.advance(Verdict::accept), Outcome::Exhausted);
        found
    }

    /// Each of `found` passes the check, and together they have all the outputs.
    fn assert_all(&self, found: &[Assignment]) {
        let model = &self.model;
        found.iter().for_each(|values| assert_eq!(Checker::default().check(model, values), Ok(()), "{model}"));
        assert_eq!(distinct(found.iter().map(|it| self.outputs(it)).collect()), self.brute_force(|_| true), "{model}");
    }
}

fn distinct(mut tuples: Vec<Vec<i64>>) -> Vec<Vec<i64>> {
    tuples.sort_unstable();
    tuples.dedup();
    tuples
}

#[test]
fn an_engine_has_the_solutions_of_its_model() {
    let mut feasible = 0;
    for seed in 0..1200 {
        let (case, mut engine) = (Case::new(seed), Engine::new());
        let reduced = if seed % 4 == 0 {
            Reduced::unchanged(&case.model)
        } else {
            presolve(&case.model, &Settings::default()).unwrap()
        };
        let bindings = lower(&reduced, &mut engine).unwrap();
        let mut search = Search::new(engine);
        if seed % 5 == 0 {
            search.set_learner(Box::new(ClauseLearning::new()));
        }
        let found = case.list(&mut search, Goal::satisfy(), &bindings, &reduced.postsolve);
        case.assert_all(&found);
        feasible += usize::from(!found.is_empty());
    }
    assert!((600..1150).contains(&feasible), "{feasible}");
}

#[test]
fn a_constraint_holds_only_under_its_guard() {
    for seed in 0..150 {
        let (case, mut engine) = (Case::new(seed), Engine::new());
        let guards = [(); 3].map(|()| engine.poster().new_bool().atom());
        let bindings = lower_as_written(&case.model, &mut engine, |index| guards[index]).unwrap();
        let mut search = Search::new(engine);
        for off in 0..3 {
            let assumed = (0..3).map(|index| if index == off { !guards[index] } else { guards[index] });
            let found = case.list(&mut search, Goal::satisfy().assuming(assumed), &bindings, &Postsolve::default());
            let outputs = distinct(found.iter().map(|values| case.outputs(values)).collect());
            assert_eq!(outputs, case.brute_force(|index| index != off), "{}without #{off}", case.model);
        }
    }
}

#[test]
fn restored_variables_can_take_a_later_constraint() {
    let mut restored = 0;
    for seed in 0..2000 {
        let (mut case, mut engine) = (Case::new(seed), Engine::new());
        let reduced = presolve(&case.model, &Settings::default()).unwrap();
        let altered = reduced.postsolve.altered();
        let Some(later) = altered.first().map(|var| var.eq(seed as i64 % 2)) else { continue };
        let mut bindings = lower(&reduced, &mut engine).unwrap();
        bindings.restore(&case.model, &altered, &mut engine).unwrap();
        Views::new(engine.poster(), &mut bindings).post(later.kind(), true).unwrap();
        case.model.post(later);
        case.assert_all(&case.list(&mut Search::new(engine), Goal::satisfy(), &bindings, &Postsolve::default()));
        restored += 1;
    }
    assert!(restored > 100, "{restored}");
}
