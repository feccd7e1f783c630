//! Models whose variables have a few possible values each, against brute force.
//!
//! The values may lie at the ends of the integers. A variable may also be declared wide or unbounded, and be confined
//! to its values by constraints, at the root or only after a decision.

use std::collections::BTreeSet;

use conche::engine::FAR;
use conche::{
    Branching, Constraint, Expr, IntSet, IntVar, MAX_VALUE, Model, Operator, Representation, Solution, ValueOrder,
    VarOrder,
};

use super::constraints::{self, Definition, Scope};
use super::run::Search;
use super::{Choices, sets};

const INTS: usize = 5;

fn values(choices: &mut Choices<'_>, has_far_values: bool, has_sets: bool) -> IntSet {
    let (first, step) = match has_far_values && choices.one_in(2) {
        true => (choices.pick(&[MAX_VALUE - 4, -MAX_VALUE, FAR - 2, -FAR - 2, (1 << 31) - 2, FAR / 2 - 2]), 1),
        false => (choices.pick(&[0, 0, 1, -2]), choices.pick(&[1, 1, 1, 1, 2, 70, 100_000])),
    };
    // Sets multiply the rows, so the integers have fewer values beside them.
    let members = choices.below(if has_sets { 8 } else { 32 }) | 1;
    (0..5).filter(|place| members >> place & 1 == 1).map(|place| first + step * place).collect()
}

fn variable(model: &mut Model, choices: &mut Choices<'_>, name: &str, values: &IntSet, is_wide: bool) -> IntVar {
    use Representation::{Auto, BoundsOnly, Bucket, Interval};
    if is_wide {
        let (min, max) = values.bounds().unwrap();
        let declared: [IntSet; 4] = [(..).into(), (min..).into(), (..=max).into(), (-MAX_VALUE..=MAX_VALUE).into()];
        return model.int(name, choices.pick(&declared));
    }
    let var = model.int(name, values.clone());
    model.set_representation(var, choices.pick(&[Auto, Auto, Auto, Auto, Interval, Bucket, BoundsOnly]));
    var
}

/// Keeps the variable at `place` to its `values`: at the root, or to some of them as another variable decides.
fn confinement(
    choices: &mut Choices<'_>,
    scope: &Scope<'_>,
    place: usize,
    values: &IntSet,
) -> (Constraint, Definition) {
    let (var, other) = (scope.vars[place], choices.below(INTS));
    if other == place {
        return (var.is_in(values.clone()), Box::new(|_| true));
    }
    let (pivot, half) = (scope.anchors[other], values.size().div_ceil(2) as usize);
    let [low, high]: [IntSet; 2] = [values.iter().take(half).collect(), values.iter().rev().take(half).collect()];
    let constraint = scope.vars[other].le(pivot as i64).if_else(var.is_in(low.clone()), var.is_in(high.clone()));
    (constraint, Box::new(move |row| if row[other] <= pivot { &low } else { &high }.contains(row[place] as i64)))
}

pub(super) fn check(choices: &mut Choices<'_>) -> bool {
    let (mut search, mut model) = (Search::any(choices), Model::new());
    let [has_far_values, has_wide_domains, has_sets] = [4, 3, 4].map(|odds| choices.one_in(odds));
    let domains: Vec<IntSet> = (0..INTS).map(|_| values(choices, has_far_values, has_sets)).collect();
    let is_wide = [(); INTS].map(|()| has_wide_domains && choices.one_in(3));
    let declare = |place: usize| variable(&mut model, choices, &format!("x{place}"), &domains[place], is_wide[place]);
    let vars: Vec<_> = (0..INTS).map(declare).collect();
    let (set_vars, subsets): (Vec<_>, Vec<_>) =
        (0..if has_sets { sets::COUNT } else { 0 }).map(|_| sets::variable(&mut model, choices)).unzip();

    let (shown, shown_sets) = (INTS - choices.below(3), set_vars.len().saturating_sub(choices.below(2)));
    vars[shown..].iter().for_each(|&var| model.set_output(var, false));
    set_vars[shown_sets..].iter().for_each(|&set| model.set_output(set, false));
    if let Some(order) = choices.pick(&[Some(VarOrder::Input), Some(VarOrder::FirstFail), None]) {
        let operator = choices.pick(&[Operator::Assign, Operator::Split, Operator::Exclude]);
        let values = choices.pick(&[ValueOrder::Median, ValueOrder::NearestMean, ValueOrder::Min]);
        model.branch(Branching::with_operator(vars.iter().rev(), order, values, operator));
    }

    // A row has the value of each integer, and then the members of each set as bits.
    let columns = domains.iter().map(|domain| domain.iter().map(i128::from).collect()).chain(subsets);
    let mut expected = columns.fold(vec![Vec::new()], |rows: Vec<Vec<i128>>, column: Vec<i128>| {
        rows.iter().flat_map(|row| column.iter().map(move |&value| [&row[..], &[value]].concat())).collect()
    });
    let anchors = expected[0].clone();
    let scope = Scope { vars: &vars, sets: &set_vars, anchors: &anchors, has_far_values };
    for place in (0..INTS).filter(|&place| is_wide[place]) {
        let (constraint, holds) = confinement(choices, &scope, place, &domains[place]);
        model.post(constraint);
        expected.retain(|row| holds(row));
    }
    // Left to chance, most models would have no solution to lose.
    let keeps_a_solution = !choices.one_in(3);
    for _ in 0..=choices.below(4) {
        let (constraint, holds) = constraints::any(choices, &scope, 2);
        if !keeps_a_solution || expected.iter().any(|row| holds(row)) {
            model.post(constraint);
            expected.retain(|row| holds(row));
        }
    }
    // Far values leave room for only one term.
    let (objective, weights) = (choices.below(2 * INTS), if has_far_values { [1, 0, 0] } else { [2, -1, 1] });
    let terms = || weights.into_iter().zip([objective, 0, 1]);
    if objective < INTS {
        model.maximize(Expr::weighted(terms().map(|(weight, place)| (weight, vars[place]))));
    }

    if has_wide_domains {
        search = search.limited(5000);
    }
    let found = match search.run(&model) {
        Ok(found) => found,
        // An expression may be too large, and a refusal claims nothing.
        Err(_) if has_far_values || has_wide_domains => return false,
        Err(error) => panic!("{error}: {model:?}"),
    };
    let row_of = |solution: &Solution| -> Vec<i128> {
        let sets = set_vars[..shown_sets].iter().map(|&set| sets::bits(&solution.set(set).unwrap()));
        vars[..shown].iter().map(|&var| solution[var].into()).chain(sets).collect()
    };
    let rows: BTreeSet<_> = found.solutions.iter().map(row_of).collect();
    let projected: BTreeSet<_> =
        expected.iter().map(|row| [&row[..shown], &row[INTS..][..shown_sets]].concat()).collect();
    let case = (&search, &model);
    assert!(found.is_proved || has_wide_domains, "no proof: {case:?}");
    assert!(rows.is_subset(&projected), "no solution: {:?} {case:?}", rows.difference(&projected));
    if objective < INTS {
        let gain = |row: &Vec<i128>| terms().map(|(weight, place)| i128::from(weight) * row[place]).sum::<i128>();
        let optimum = expected.iter().map(gain).max();
        let best = found.solutions.iter().filter_map(Solution::objective).max().map(i128::from);
        assert!(if found.is_proved { best == optimum } else { best <= optimum }, "{best:?} for {optimum:?}: {case:?}");
    } else {
        assert_eq!(found.solutions.len(), rows.len(), "repeated: {case:?}");
        assert!(!found.is_proved || rows == projected, "lost: {:?} {case:?}", projected.difference(&rows));
    }
    found.is_an_answer()
}
