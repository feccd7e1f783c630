//! Running the steps until none finds anything.

use conche_engine::{Interrupt, Interrupted};
use conche_model::{Constraint, Fault, IntVar, Model, Objective};

use crate::{Changes, Context, Effect, Infeasible, Keeps, Postsolve, Step, Substitution, Undo, standard_steps};

/// No step runs more often than this, so that steps which wake each other for small gains come to an end.
const MOST_ROUNDS: usize = 20;

/// What presolve must leave as it is, and when it gives up.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Settings {
    /// A step that keeps fewer solutions than this is left out.
    pub keeps: Keeps,
    /// The variables that must keep their meaning, besides the outputs and the objective's.
    pub observed: Vec<IntVar>,
    /// Whether to leave out the steps that [regroup](Step::regroups), since a scheduler tells the constraints apart.
    pub keeps_constraints_apart: bool,
    /// What ends presolve between two of its steps.
    pub interrupt: Interrupt,
}

/// A smaller model, and the way back.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Reduced {
    /// It has the variables of the original, some with fewer values.
    pub model: Model,
    /// What turns its solutions into those of the original.
    pub postsolve: Postsolve,
    /// Whether each of its constraints must get propagators of its own.
    pub keeps_constraints_apart: bool,
    /// What each step has done, if anything, in the order of the steps.
    pub effects: Vec<Effect>,
}

impl Reduced {
    /// `model` as it was written.
    pub fn unchanged(model: &Model) -> Self {
        Self {
            model: model.clone(),
            postsolve: Postsolve::default(),
            keeps_constraints_apart: true,
            effects: Vec::new(),
        }
    }

    /// The reduced form of `model`, which is the original with more variables, more constraints or another objective.
    /// Those must name no [altered](Postsolve::altered) variable. There is none if rewriting them overflows.
    pub fn extended(&self, model: &Model) -> Option<Model> {
        let mut extended = model.clone();
        extended.adopt_edits(&self.model);
        for substitution in self.postsolve.substitutions() {
            for index in self.model.constraint_count()..extended.constraint_count() {
                if let Some(constraint) = substitution.constraint(&extended, &extended.constraints()[index]) {
                    extended.validate(&constraint).ok()?;
                    extended.replace_constraint(index, constraint);
                }
            }
            substitute_in_objective(&mut extended, substitution).ok()?;
        }
        Some(extended)
    }
}

fn substitute_in_objective(model: &mut Model, substitution: &Substitution) -> Result<(), Fault> {
    let Some(objective) = model.objective().filter(|objective| objective.real_step().is_none()) else { return Ok(()) };
    let expr = substitution.expr(objective.expr());
    model.set_objective(Some(if objective.is_maximized() {
        Objective::maximize(expr)
    } else {
        Objective::minimize(expr)
    }))
}

/// Reduces a model whose constraints are never taken back, by the [standard steps](standard_steps).
pub fn presolve(model: &Model, settings: &Settings) -> Result<Reduced, Interrupted> {
    presolve_with(model, settings, standard_steps())
}

/// Reduces a model by these steps, in their order. One that it proves to have no solution becomes the constraint false.
pub fn presolve_with(
    model: &Model,
    settings: &Settings,
    mut steps: Vec<Box<dyn Step>>,
) -> Result<Reduced, Interrupted> {
    if model.error().is_some() {
        return Ok(Reduced::unchanged(model));
    }
    steps.retain(|step| step.keeps() <= settings.keeps && !(settings.keeps_constraints_apart && step.regroups()));
    let (mut cx, mut postsolve) = (Context::new(model, &settings.observed), Postsolve::default());
    let mut is_due = vec![true; steps.len()];
    let mut effects: Vec<Effect> = steps.iter().map(|step| Effect { step: step.name(), ..Effect::default() }).collect();
    for current in (0..steps.len()).cycle().take(MOST_ROUNDS * steps.len()) {
        if !is_due[current] {
            continue;
        }
        settings.interrupt.check()?;
        match steps[current].run(&cx) {
            Ok(changes) => {
                for (other, step) in steps.iter().enumerate() {
                    is_due[other] = other != current && (is_due[other] || changes.wake(&cx.model, &**step));
                }
                effects[current].count(&changes);
                changes.apply(&mut cx, &mut postsolve);
            }
            Err(Infeasible { constraint }) => {
                effects[current].rewritten += 1;
                effects[current].removed += cx.model.constraint_count() - 1;
                cx.model.replace_constraint(constraint, Constraint::constant(false));
                cx.model.retain_constraints(|index| index == constraint);
                break;
            }
        }
    }
    effects.retain(|effect| !effect.is_none());
    Ok(Reduced { model: cx.model, postsolve, effects, keeps_constraints_apart: settings.keeps_constraints_apart })
}

impl Changes {
    fn wake(&self, model: &Model, step: &dyn Step) -> bool {
        let old = self.removed.iter().chain(self.rewritten.iter().map(|(index, _)| index));
        let new = [&self.rewritten, &self.added, &self.implied].into_iter().flatten().map(|(_, new)| new.kind());
        // A variable that has lost its meaning is in no constraint whose reading its domain could change.
        let is_narrowing = !self.domains.is_empty() && !matches!(self.undo, Some(Undo::Mend { .. }));
        is_narrowing || old.map(|&index| &model.constraints()[index]).chain(new).any(|kind| step.wakes_on(kind))
    }

    fn apply(self, cx: &mut Context, postsolve: &mut Postsolve) {
        let model = &mut cx.model;
        self.rewritten.into_iter().for_each(|(index, constraint)| model.replace_constraint(index, constraint));
        self.added.into_iter().for_each(|(index, constraint)| model.derive_constraint(index, constraint));
        self.implied.into_iter().for_each(|(index, constraint)| model.derive_implied(index, constraint));
        self.domains.into_iter().for_each(|(var, values)| model.replace_values(var, values));
        if !self.removed.is_empty() {
            let mut is_kept = vec![true; model.constraint_count()];
            self.removed.into_iter().for_each(|index| is_kept[index] = false);
            model.retain_constraints(|index| is_kept[index]);
        }
        if let Some(Undo::Substitute(substitution)) = &self.undo {
            substitute_in_objective(model, substitution).expect("a step substitutes only where nothing overflows");
            cx.searched.iter_mut().for_each(|var| *var = substitution.root(*var));
            for (var, alias) in substitution.iter() {
                cx.is_observed[alias.root.index()] |= cx.is_observed[var.index()];
            }
        }
        postsolve.0.extend(self.undo);
    }
}
