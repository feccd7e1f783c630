//! One case of the `solve` target. It needs no libFuzzer, so a plain test can replay it.

mod choices;
mod circuits;
mod constraints;
mod decimals;
mod finite;
mod fleets;
mod logic;
mod plant;
mod planted;
mod programs;
mod reals;
mod run;
mod sets;
mod steps;

use self::choices::Choices;

/// The names of the steps of presolve, and `Symmetry`.
pub(crate) fn step_names() -> Vec<&'static str> {
    steps::FORMS.iter().map(|form| form.0).collect()
}

/// Panics if the solver is wrong on a model that `bytes` choose for the step of presolve at `place` in [`step_names`].
/// Tells whether the step has rewritten that model.
pub(crate) fn check_step(place: usize, bytes: &[u8]) -> bool {
    steps::check(place, &mut Choices::new(bytes))
}

/// Panics if the solver is wrong on the case that `bytes` choose. Tells whether it had an answer to be wrong with: a
/// solution or a proof.
pub(crate) fn check(bytes: &[u8]) -> bool {
    let choices = &mut Choices::new(bytes);
    if choices.wants_program() {
        return programs::check(choices);
    }
    if choices.wants_decimals() {
        return decimals::check(choices);
    }
    if choices.wants_routes() {
        return if choices.one_in(3) { circuits::check(choices) } else { fleets::check(choices) };
    }
    if choices.wants_logic() {
        return logic::check(choices);
    }
    if choices.wants_plant() {
        return plant::check(choices);
    }
    match choices.below(8) {
        0..5 => finite::check(choices),
        5 | 6 => planted::check(choices),
        _ => reals::check(choices),
    }
}
