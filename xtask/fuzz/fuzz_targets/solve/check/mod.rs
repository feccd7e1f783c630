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

use self::choices::Choices;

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
