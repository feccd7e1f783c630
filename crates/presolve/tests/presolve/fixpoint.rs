//! The settings, and the loop over the steps.

use conche_model::{Assignment, Checker, Kind, Model};
use conche_presolve::{Changes, Context, Infeasible, Keeps, Settings, Step, presolve, presolve_with, standard_steps};

use crate::harness::check;

#[test]
fn what_is_observed_or_told_apart_stays() {
    let mut model = Model::new();
    let (xs, b, c) = (model.ints("x", 2, 0..=2), model.bool("b"), model.bool("c"));
    model.set_output(b, false);
    model.post(b.iff(xs[0].lt(xs[1])));
    model.post(b.or(c));
    model.post(c.or(b));
    let reduced = check(&model);
    assert_eq!((reduced.model.constraint_count(), reduced.postsolve.altered()), (2, vec![b.var()]));
    let mut settings = Settings::default();
    settings.keeps_constraints_apart = true;
    let mut observing = settings.clone();
    observing.observed.push(b.var());
    settings.keeps = Keeps::Solutions;
    for settings in [settings, observing] {
        assert_eq!(presolve(&model, &settings).unwrap().model.to_string(), model.to_string());
    }
}

/// Turns `x <= y` into `x = y`, which the models of its test allow.
struct Tighten;

impl Step for Tighten {
    fn keeps(&self) -> Keeps {
        Keeps::Optimum
    }

    fn wakes_on(&self, _: &Kind) -> bool {
        true
    }

    fn run(&mut self, cx: &Context) -> Result<Changes, Infeasible> {
        let mut changes = Changes::default();
        let mut sums =
            cx.model().constraints().iter().map(|kind| kind.as_linear(conche_model::Relation::AtMost)).enumerate();
        changes
            .rewritten
            .extend(sums.find_map(|(index, sum)| Some((index, sum.filter(|it| it.terms().len() == 2)?.clone().eq(0)))));
        Ok(changes)
    }
}

#[test]
fn steps_wake_each_other_until_none_finds_anything_and_sources_stay() {
    let mut model = Model::new();
    let xs = model.ints("x", 4, 0..=9);
    xs.windows(2).for_each(|pair| _ = model.post(pair[0].le(pair[1])));
    let last = model.post_named("last", xs[3].ge(4));
    model.minimize(xs[3]);
    let with = |keeps| {
        let (mut settings, mut steps) = (Settings::default(), standard_steps());
        settings.keeps = keeps;
        steps.push(Box::new(Tighten));
        presolve_with(&model, &settings, steps).unwrap()
    };
    assert_eq!(with(Keeps::Observed).model.constraint_count(), 4);
    let reduced = with(Keeps::Optimum);
    assert_eq!((reduced.model.constraint_count(), reduced.model.constraint_id(0)), (1, last));
    let root = reduced.model.objective().unwrap().expr().sole_var().unwrap();
    let mut values = Assignment::new(&model);
    values.set(root, 4);
    reduced.postsolve.apply(&model, &mut values);
    assert_eq!(Checker::default().check(&model, &values), Ok(()));
}
