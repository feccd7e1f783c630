//! A few tasks under the planner's words, against all their plans.

mod tasks;
mod words;

use std::collections::BTreeSet;

use conche::{Model, Solution};

use self::tasks::{Plant, Row};
use super::Choices;
use super::run::{FOR_SCHEDULES, Search};

pub(super) fn check(choices: &mut Choices<'_>) -> bool {
    let (search, mut model) = (Search::favoring(choices, &FOR_SCHEDULES), Model::new());
    let mut plant = Plant::new(&mut model, choices);
    let mut measures = Vec::new();
    for _ in 0..=choices.below(3) {
        let word = words::any(&mut model, choices, &plant);
        measures.extend(word.measures);
        let Some((constraint, holds)) = word.rule else { continue };
        // Left to chance, most models would have no solution to lose.
        if !plant.rows.iter().any(|row| holds(row)) && !choices.one_in(4) {
            continue;
        }
        match choices.below(8) {
            0..6 => {
                model.post(constraint);
                plant.rows.retain(|row| holds(row));
            }
            6 => {
                model.post(plant.switch.implies(constraint));
                plant.rows.retain(|row| row[0] == 0 || holds(row));
            }
            _ => {
                model.post(plant.switch.iff(constraint));
                plant.rows.retain(|row| (row[0] == 1) == holds(row));
            }
        }
    }
    let measures: Vec<_> = measures.into_iter().map(|(expr, value)| (model.define("measure", expr), value)).collect();
    let mut objective = None;
    if !measures.is_empty() {
        let (var, value) = &measures[choices.below(measures.len())];
        let (sign, limit) = (choices.pick(&[1, 1, -1]), choices.below(4) as i64);
        match choices.below(4) {
            0 => {}
            1 => {
                model.post((sign * *var).le(sign * limit));
                plant.rows.retain(|row| sign * value(row) <= sign * limit);
            }
            _ => {
                model.minimize(sign * *var);
                objective = Some(plant.rows.iter().map(|row| sign * value(row)).min());
            }
        }
    }

    let case = (&search, &model);
    let found = search.run(&model).unwrap_or_else(|error| panic!("{error}: {case:?}"));
    let row_of = |solution: &Solution| -> Row { plant.vars.iter().map(|&var| solution[var]).collect() };
    let expected: BTreeSet<&Row> = plant.rows.iter().collect();
    assert!(found.is_proved, "no proof: {case:?}");
    for solution in &found.solutions {
        let row = row_of(solution);
        assert!(expected.contains(&row), "no solution: {row:?} {case:?}");
        for (place, (var, value)) in measures.iter().enumerate() {
            assert_eq!(solution[*var], value(&row), "measure {place} of {row:?}: {case:?}");
        }
    }
    if let Some(optimum) = objective {
        assert_eq!(found.solutions.iter().filter_map(Solution::objective).min(), optimum, "{case:?}");
    } else {
        let rows: BTreeSet<Row> = found.solutions.iter().map(row_of).collect();
        assert_eq!([found.solutions.len(), rows.len()], [expected.len(); 2], "lost or repeated: {case:?}");
    }
    true
}
