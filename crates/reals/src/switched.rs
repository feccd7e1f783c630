//! Judging the leaves of a model whose constraints can be switched off.

use conche_engine::Engine;
use conche_lower::{Switches, Views};
use conche_model::Assignment;
use conche_relax::LpMode;
use conche_search::Verdict;

use crate::boxes::{Boxes, Finding, Wanted};
use crate::linearize::relax;

/// Adds the relaxation of the reals, and gives the judge of a search's leaves. It accepts only a point at which the
/// constraints that are switched on hold.
pub fn switched_judge(
    switches: &mut Switches,
    engine: &mut Engine,
    mode: LpMode,
) -> impl FnMut(&mut Engine) -> Verdict + use<> {
    let model = switches.model.clone();
    let relaxed = relax(&model, None, None, mode, &mut Views::new(engine.poster(), &mut switches.bindings));
    let bindings = switches.bindings.clone();
    let guards = switches.guards.clone();
    let mut boxes = Boxes::new(&model, &bindings, relaxed);
    let mut values = Assignment::new(&model);
    let on_reals: Vec<usize> = (0..guards.len()).filter(|&index| model.constraints()[index].has_reals()).collect();
    let mut check = move |engine: &Engine, point: &[f64]| {
        if on_reals.is_empty() {
            return Finding::Solution;
        }
        bindings.read(engine, &mut values);
        model.declared_reals().zip(point).for_each(|(real, &value)| values.set_real(real, value));
        let mut active = on_reals.iter().filter(|&&index| engine.holds(guards[index]));
        let holds = active.all(|&index| values.satisfies(&model, &model.constraints()[index]));
        if holds { Finding::Solution } else { Finding::Broken }
    };
    let wanted = Wanted { objective: None, is_listing: false, takes_any_box: false };
    move |engine| boxes.judge(engine, wanted, &mut check)
}
