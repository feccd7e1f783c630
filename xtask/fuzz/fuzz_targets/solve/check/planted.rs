//! Models on unbounded integers that are built around one solution, which may lie beyond the solver's range.
//!
//! No proof may deny that solution, and what is found must meet the definitions.

use conche::{IntSet, MAX_VALUE, Model};

use super::Choices;
use super::constraints::{self, Scope, far_value};
use super::run::Search;

const INTS: usize = 4;

fn value(choices: &mut Choices<'_>) -> i128 {
    let beyond = i128::from(MAX_VALUE) + choices.pick(&[1, 2, 1 << 60, 1 << 62]);
    if choices.one_in(3) { beyond * choices.pick(&[1, -1]) } else { far_value(choices) }
}

/// A domain that has `value`.
fn domain(choices: &mut Choices<'_>, value: i128) -> IntSet {
    let slack = choices.pick(&[0, 2, 1 << 61, 3 << 60, 1 << 62, value.abs()]);
    let end = |end: i128| i64::try_from(end).ok().filter(|end| end.unsigned_abs() <= MAX_VALUE as u64);
    let [has_min, has_max] = [(); 2].map(|()| !choices.one_in(4));
    let min = end(value - slack).filter(|_| has_min).unwrap_or(i64::MIN);
    let max = end(value + slack).filter(|_| has_max).unwrap_or(i64::MAX);
    let extra: IntSet = choices.one_in(4).then_some(0).into_iter().collect();
    extra.union(&(min..=max).into())
}

pub(super) fn check(choices: &mut Choices<'_>) -> bool {
    let (search, mut model) = (Search::any(choices).limited(100), Model::new());
    let planted = [(); INTS].map(|()| value(choices));
    let vars: Vec<_> =
        (0..INTS).map(|place| model.int(&format!("x{place}"), domain(choices, planted[place]))).collect();
    let scope = Scope { vars: &vars, sets: &[], anchors: &planted, has_far_values: true };
    let mut definitions = Vec::new();
    // Each further constraint is one more chance that the solver gives up its proof, and so cannot be caught out.
    let wanted = choices.pick(&[1, 1, 2, 3]);
    for _ in 0..24 {
        let (constraint, holds) = constraints::any(choices, &scope, 0);
        if definitions.len() < wanted && holds(&planted) {
            model.post(constraint);
            definitions.push(holds);
        }
    }
    let objective = choices.below(2 * INTS);
    if let Some(&var) = vars.get(objective) {
        model.maximize(var);
    }

    // An expression may be too large, and a refusal claims nothing.
    let Ok(found) = search.run(&model) else { return false };
    let rows: Vec<Vec<i128>> =
        found.solutions.iter().map(|solution| vars.iter().map(|&var| solution[var].into()).collect()).collect();
    let case = (planted, &search, &model);
    for row in &rows {
        assert!(definitions.iter().all(|holds| holds(row)), "no solution: {row:?} {case:?}");
    }
    let is_as_good =
        |row: &Vec<i128>| if objective < INTS { row[objective] >= planted[objective] } else { *row == planted };
    assert!(!found.is_proved || rows.iter().any(is_as_good), "denied: {case:?}");
    found.is_an_answer()
}
