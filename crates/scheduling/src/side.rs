//! What the rest of the model says of a plan.
//!
//! Only the variables that side constraints read are set, and only what depends on those that changed is evaluated
//! again. So a rule that the search does not know costs time in proportion to what it reads.

use conche_local::{Evaluator, Input};
use conche_model::{Assignment, IntVar};
use conche_structure::Definitions;
use rustc_hash::FxHashSet;

use crate::instance::Instance;
use crate::plan::Plan;

/// While it settles its own decisions, a violation outweighs any cost.
const PRICE: f64 = 1e15;

#[derive(Debug)]
pub(crate) struct Side {
    evaluator: Evaluator,
    /// The tasks whose starts are read, and those of whose modes something is.
    starts: Vec<(u32, Input)>,
    modes: Vec<(u32, Vec<(usize, Input)>)>,
    reads_order: bool,
    /// Whether it has a part of the objective.
    pub(crate) has_cost: bool,
    work: u64,
}

impl Side {
    pub(crate) fn new(instance: &Instance) -> Option<Self> {
        let model = instance.side.as_ref()?;
        let decisions = || instance.tasks.iter().zip(0..).filter(|(task, _)| !task.is_defined);
        let successors =
            || instance.machines.iter().flat_map(|it| it.successors.iter().flatten().flatten()).map(|it| it.0);
        let settings = instance.settings.items().iter().map(|it| it.0);
        let inputs: Vec<IntVar> = decisions().map(|(task, _)| task.var).chain(settings).chain(successors()).collect();
        let evaluator = Evaluator::new(model, &Definitions::given(model, inputs.iter().copied()), &inputs)?;

        let (mut modes, mut seen) = (Vec::new(), FxHashSet::default());
        for (task, index) in instance.tasks.iter().zip(0..) {
            let settings = instance.settings[task.modes.start as usize].iter().enumerate();
            let read: Vec<_> = settings
                .filter_map(|(place, it)| Some((place, evaluator.input(it.0).filter(|_| seen.insert(it.0))?)))
                .collect();
            if !read.is_empty() {
                modes.push((index, read));
            }
        }
        Some(Self {
            starts: decisions().filter_map(|(task, index)| Some((index, evaluator.input(task.var)?))).collect(),
            modes,
            reads_order: successors().any(|var| evaluator.input(var).is_some()),
            has_cost: model.objective().is_some_and(|objective| !objective.expr().terms().is_empty()),
            evaluator,
            work: 0,
        })
    }

    /// Adds its violation and its cost to the score of `plan`, and gives that the values of its own decisions.
    pub(crate) fn judge(&mut self, instance: &Instance, plan: &mut Plan) {
        let evaluator = &mut self.evaluator;
        for &(task, input) in &self.starts {
            let latest = instance.tasks[task as usize].latest_start;
            evaluator.set(input, plan.starts[task as usize].min(latest));
        }
        for (task, read) in &self.modes {
            let settings = &instance.settings[plan.modes[*task as usize] as usize];
            read.iter().for_each(|&(place, input)| evaluator.set(input, settings[place].1));
        }
        if self.reads_order {
            plan.successors(instance, |var, value| {
                evaluator.input(var).into_iter().for_each(|input| evaluator.set(input, value))
            });
            self.work += 8 * plan.starts.len() as u64;
        }
        evaluator.update();
        evaluator.settle(PRICE);
        evaluator.keep();
        self.work += (self.starts.len() + 2 * self.modes.len()) as u64;
        plan.score.violation += evaluator.violation();
        plan.score.cost += evaluator.objective() as f64;
        plan.free.clear();
        plan.free.extend(evaluator.free_values());
    }

    /// Takes its own decisions from `solution`.
    pub(crate) fn adopt(&mut self, solution: &Assignment) {
        let values: Vec<i64> = self.evaluator.free_values().map(|(var, _)| solution.get(var)).collect();
        self.evaluator.set_free_values(values);
    }

    pub(crate) fn work(&self) -> u64 {
        self.work + self.evaluator.work()
    }
}
