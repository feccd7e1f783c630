//! Which constraints the instance accounts for, and the side model of the others.

use conche_local::{Coverage, Evaluated, Evaluator, SideModel};
use conche_model::{Global, IntVar, Kind, Model};
use conche_structure::{Definitions, Disjunction, Sum};
use fixedbitset::FixedBitSet;

use super::Held;
use super::reader::Reader;
use super::resources::start_of;

/// With more other decisions than this, the side constraints on those are left to the engine.
const MOST_FREE: usize = 64;

impl Reader<'_> {
    /// The side constraints, unless there are none to evaluate, and whether the engine is left with others.
    pub(super) fn side_model(&mut self, rest: &[(i64, IntVar)]) -> (Option<Model>, bool) {
        let (model, definitions) = (self.model, self.definitions);
        let mut inputs: Vec<IntVar> = self.tasks.iter().filter(|task| !task.is_defined).map(|task| task.var).collect();
        inputs.extend(self.decisions.iter().flatten());
        self.read_successors(&mut inputs);
        self.covered.extend(self.resources.holders.iter().filter(|it| it.is_whole).map(|it| it.constraint));
        self.cover_disjunctions();
        let mut is_input = FixedBitSet::with_capacity(model.var_count());
        is_input.extend(inputs.iter().map(|var| var.index()));
        let coverage = Coverage { inputs: &is_input, covered: &self.covered, absorbed: &self.absorbed, rest };
        let is_open = |index: usize| !self.covered[index] && !model.is_implied(index);
        if rest.is_empty() && !(0..model.constraint_count()).any(is_open) {
            return (None, false);
        }
        for evaluated in [Evaluated::All, Evaluated::Settled] {
            let SideModel { model: side, is_partial, .. } = SideModel::new(model, definitions, coverage, evaluated);
            let definitions = Definitions::given(&side, inputs.iter().copied());
            if definitions.scopes.items().is_empty() && side.objective().is_none_or(|it| it.expr().terms().is_empty()) {
                return (None, is_partial);
            }
            if Evaluator::new(&side, &definitions, &inputs).is_some_and(|it| it.free_values().len() <= MOST_FREE) {
                return (Some(side), is_partial);
            }
        }
        (None, true)
    }

    fn read_successors(&mut self, inputs: &mut Vec<IntVar>) {
        for (index, kind) in self.model.constraints().iter().enumerate() {
            if let Some(Global::Successors { tasks, next }) = kind.as_global()
                && let Some(machine) = self.resources.machine_of(tasks)
            {
                let is_open =
                    |var: IntVar| self.definitions.definer(var.index()).is_none() && self.task_of(var).is_none();
                let vars: Vec<_> = next.iter().map(|x| start_of(x).filter(|it| is_open(it.0))).collect();
                self.covered.set(index, vars.iter().all(Option::is_some));
                inputs.extend(vars.iter().flatten().map(|it| it.0));
                self.resources.machines[machine].successors.push(vars);
            }
        }
    }

    /// A pair that is kept apart by an "or" needs no evaluation if a machine keeps it apart.
    fn cover_disjunctions(&mut self) {
        let is_reason = |kind: &Kind| matches!(kind, Kind::Any(_) | Kind::Clause(_));
        if !self.resources.holders.iter().any(|holder| self.model.is_implied(holder.constraint)) {
            return;
        }
        for pair in
            Disjunction::all(self.model).iter().filter(|pair| is_reason(&self.model.constraints()[pair.constraint]))
        {
            let [Some(first), Some(second)] = pair.starts.map(|var| self.task_of(var)) else { continue };
            let gap = |side: usize| {
                let sum = Sum::of(self.model, &(pair.sides[side].clone() - pair.starts[side] + pair.starts[1 - side]))?;
                sum.terms.is_empty().then_some(sum.constant)
            };
            let held = |task: u32, side: usize| {
                let modes = &self.tasks[task as usize].modes;
                let gap = gap(side).filter(|_| modes.len() == 1);
                self.uses[modes.start as usize].iter().filter_map(move |it| {
                    let Held::Machine { machine, .. } = it.held else { return None };
                    (it.delay == 0 && it.duration >= gap?).then_some(machine)
                })
            };
            if held(first, 0).any(|machine| held(second, 1).any(|other| other == machine)) {
                self.covered.insert(pair.constraint);
            }
        }
    }
}
