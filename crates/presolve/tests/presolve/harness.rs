//! A reduced model keeps the solutions on the outputs, and postsolve turns each of its solutions into one of the model.

use std::collections::BTreeSet;

use conche_model::{Assignment, Checker, IntVar, Kind, Model};
use conche_presolve::{Reduced, Settings, presolve};
use rand::Rng;

pub(crate) type Random = rand_xoshiro::Xoshiro256PlusPlus;

pub(crate) fn pick<T: Copy>(random: &mut Random, items: &[T]) -> T {
    items[random.random_range(0..items.len())]
}

/// Each assignment within the domains in which the sets have their sizes.
pub(crate) fn assignments(model: &Model) -> Vec<Assignment> {
    let mut all = vec![Assignment::new(model)];
    for (index, variable) in model.variables().iter().enumerate() {
        let with = |values: &Assignment, value| {
            let mut values = values.clone();
            values.set(model.var(index), value);
            values
        };
        let domain = variable.domain();
        all = all.iter().flat_map(|values| domain.iter().map(|value| with(values, value))).collect();
        for set in model.declared_sets().iter().filter(|set| set.var.members().last() == Some(model.var(index))) {
            all.retain(|values| values.get(set.var.size()) == set.var.members().map(|it| values.get(it)).sum());
        }
    }
    all
}

/// Checks the reduced form of `model` on its `candidates` and on those of the model, and returns it.
pub(crate) fn check_on(model: &Model, candidates: impl Fn(&Model) -> Vec<Assignment>) -> Reduced {
    let reduced = presolve(model, &Settings::default()).unwrap();
    let solutions = |model: &Model| {
        let mut all = candidates(model);
        all.retain(|values| model.constraints().iter().all(|kind| values.satisfies(model, kind)));
        all
    };
    let outputs = |values: &Assignment| model.outputs().map(|var| values.get(var)).collect::<Vec<_>>();
    let (aliases, altered) = (aliases(&reduced), reduced.postsolve.altered());
    for kind in reduced.model.constraints().iter() {
        kind.for_each_var(|var| assert!(!aliases.contains(&var), "{model}"));
    }
    let needed = |values: &Assignment| {
        let mut constraints = reduced.model.constraints().iter().enumerate();
        constraints.all(|(index, kind)| reduced.model.is_implied(index) || values.satisfies(model, kind))
    };
    // A sample need not lie within the domains that presolve has narrowed.
    let domains: Vec<_> = reduced.model.variables().iter().map(|variable| variable.domain()).collect();
    let is_within =
        |values: &Assignment| (0..domains.len()).all(|var| domains[var].contains(values.get(model.var(var))));
    let mut kept = BTreeSet::new();
    for values in candidates(&reduced.model).into_iter().filter(needed).filter(is_within) {
        assert!(reduced.model.constraints().iter().all(|kind| values.satisfies(model, kind)), "{model}{values:?}");
        let mut mended = values.clone();
        reduced.postsolve.apply(model, &mut mended);
        assert_eq!(Checker::default().check(model, &mended), Ok(()), "{model}{values:?}");
        let mut changed =
            (0..model.var_count()).map(|index| model.var(index)).filter(|&it| mended.get(it) != values.get(it));
        assert!(changed.all(|var| altered.contains(&var) || aliases.contains(&var)), "{model}");
        kept.insert(outputs(&mended));
    }
    let mut wanted: BTreeSet<_> = solutions(model).iter().map(outputs).collect();
    // Where the candidates are a sample, an alias may lead beyond it.
    if model.variables().iter().any(|variable| variable.width() > 100) {
        wanted.extend(kept.iter().cloned());
    }
    assert_eq!(kept, wanted, "{model}");
    reduced
}

pub(crate) fn check(model: &Model) -> Reduced {
    check_on(model, assignments)
}

pub(crate) fn aliases(reduced: &Reduced) -> Vec<IntVar> {
    reduced.postsolve.substitutions().flat_map(|substitution| substitution.iter().map(|(var, _)| var)).collect()
}

pub(crate) fn has(reduced: &Reduced, test: impl Fn(&Kind) -> bool) -> bool {
    reduced.model.constraints().iter().any(test)
}

pub(crate) fn has_implied(reduced: &Reduced) -> bool {
    (0..reduced.model.constraint_count()).any(|index| reduced.model.is_implied(index))
}

pub(crate) fn is_refuted(reduced: &Reduced) -> bool {
    has(reduced, |kind| matches!(kind, Kind::Clause(literals) if literals.is_empty()))
}

pub(crate) fn count(all: &[Reduced], test: impl Fn(&Reduced) -> bool) -> usize {
    all.iter().filter(|reduced| test(reduced)).count()
}

pub(crate) fn has_effect(reduced: &Reduced, step: &str) -> bool {
    reduced.effects.iter().any(|effect| effect.step == step)
}
