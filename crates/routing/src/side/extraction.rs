//! The side constraints of an instance, on variables that each stand for one of its outputs.

use conche_local::{Coverage, Evaluated, SideModel};
use conche_model::Model;
use conche_structure::Structure;
use fixedbitset::FixedBitSet;

use crate::instance::{Instance, Target};

/// A model of the side constraints and of the rest of the objective, without its constant.
pub(super) struct Extract {
    pub(super) model: Model,
    /// Those of each output of the instance. No two have the same variable.
    pub(super) targets: Vec<Vec<Option<Target>>>,
    /// Whether it leaves something out, which only the engine can then complete.
    pub(super) is_partial: bool,
}

impl Extract {
    pub(super) fn new(
        Structure { model, definitions, .. }: &Structure,
        instance: &Instance,
        evaluated: Evaluated,
    ) -> Self {
        let mut inputs = FixedBitSet::with_capacity(model.var_count());
        inputs.extend(instance.outputs.iter().flat_map(|it| it.targets.iter().flatten()).map(|it| it.var.index()));
        let Instance { covered, absorbed, rest, .. } = instance;
        let coverage = Coverage { inputs: &inputs, covered, absorbed, rest: &rest.terms };
        let SideModel { mut model, is_partial, .. } = SideModel::new(model, definitions, coverage, evaluated);
        Self { targets: distinct_targets(instance, &mut model), model, is_partial }
    }
}

/// Presolve gives one variable to values that must be equal. Each later one gets its own again, and an equation.
fn distinct_targets(instance: &Instance, side: &mut Model) -> Vec<Vec<Option<Target>>> {
    let mut is_taken = FixedBitSet::with_capacity(side.var_count());
    let mut own = |target: Target| {
        if !is_taken.put(target.var.index()) {
            return target;
        }
        let copy = side.int("", side.variables()[target.var.index()].domain());
        side.post(copy.eq(target.var));
        target.on(copy)
    };
    instance.outputs.iter().map(|output| output.targets.iter().map(|target| target.map(&mut own)).collect()).collect()
}
