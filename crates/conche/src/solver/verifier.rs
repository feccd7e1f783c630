//! The last steps of a solution: back to the user's variables, and through the check of the model as written.

use conche_engine::{Engine, FAR};
use conche_lower::Bindings;
use conche_model::{Assignment, Checker, Fault, Kind, Model, Violation};
use conche_presolve::Postsolve;
use conche_reals::{self as reals, Finding};

use super::Target;
use crate::{Constraint, Error, Subject};

/// A message shows this many characters of a constraint.
const LONGEST_SHOWN: usize = 200;
/// A ray is sought from so many solutions, and after that whenever their number has doubled.
const EAGER_RAYS: u64 = 16;

/// What a solution must satisfy.
#[derive(Clone, Copy)]
pub(super) struct Demands<'a> {
    pub(super) model: &'a Model,
    /// What leads from the engine's values to those of that model.
    pub(super) postsolve: &'a Postsolve,
    pub(super) assumed: &'a [Constraint],
    pub(super) objective: Option<Target>,
    /// Whether the solve is to end once the objective is proved to have no bound.
    pub(super) seeks_ray: bool,
}

/// Checks the leaves of a search, and keeps what it found out about the last one.
#[derive(Default)]
pub(super) struct Verifier {
    checker: Checker,
    pub(super) values: Assignment,
    pub(super) is_checked: bool,
    pub(super) is_unbounded: bool,
    /// The solutions so far at which the objective had no known bound.
    open_ended: u64,
    pub(super) error: Option<Error>,
}

impl Verifier {
    /// Forgets the last solve, since the model may have changed.
    pub(super) fn reset(&mut self) {
        self.checker = Checker::default();
        self.error = None;
        self.is_unbounded = false;
        self.open_ended = 0;
    }

    /// Checks the integers of `engine`, with this value for each real.
    pub(super) fn verify(
        &mut self,
        demands: Demands<'_>,
        bindings: &Bindings,
        engine: &Engine,
        point: &[f64],
    ) -> Finding {
        let model = demands.model;
        bindings.read(engine, &mut self.values);
        model.declared_reals().zip(point).for_each(|(real, &value)| self.values.set_real(real, value));
        demands.postsolve.apply(model, &mut self.values);
        match self.check(demands, engine) {
            Ok(is_checked) => self.is_checked = is_checked,
            Err(error) => {
                self.error = Some(error);
                return Finding::Fault;
            }
        }
        self.is_unbounded = self.is_checked && demands.seeks_ray && self.finds_ray(demands, engine);
        match (self.is_checked, self.is_unbounded) {
            (false, _) => Finding::Broken,
            (true, false) => Finding::Solution,
            (true, true) => Finding::Unbounded,
        }
    }

    fn finds_ray(&mut self, demands: Demands<'_>, engine: &Engine) -> bool {
        let has_no_bound = |target: Target| match target.real_step {
            Some(_) => reals::is_unbounded(engine.root_min(target.view)),
            None => engine.root_min(target.view) <= -FAR,
        };
        if !demands.objective.is_some_and(has_no_bound) {
            return false;
        }
        self.open_ended += 1;
        (self.open_ended <= EAGER_RAYS || self.open_ended.is_power_of_two())
            && reals::has_ray(demands.model, demands.assumed.iter().map(Constraint::kind), &self.values)
    }

    /// Tells whether the point of the reals passes too. Any other fault is an error.
    fn check(&mut self, demands: Demands<'_>, engine: &Engine) -> Result<bool, Error> {
        let (model, values) = (demands.model, &self.values);
        let mut is_checked = match self.checker.check(model, values) {
            Ok(()) => true,
            Err(Violation::Constraint(id)) => {
                return Err(model.error_in(id, broken(model, &model.constraints()[id.index()])).into());
            }
            Err(Violation::Domain(var)) => {
                let name = model.name(var).unwrap_or("without a name");
                return Err(Subject::Variable(name.into()).has(Fault::WrongValue(values.get(var))).into());
            }
            Err(_) => false,
        };
        for (place, kind) in demands.assumed.iter().map(Constraint::kind).enumerate() {
            let holds = values.satisfies(model, kind);
            if !holds && !kind.has_reals() {
                return Err(Subject::Assumption(place).has(broken(model, kind)).into());
            }
            is_checked &= holds;
        }
        if let Some((objective, target @ Target { real_step: None, .. })) = model.objective().zip(demands.objective)
            && let value = target.user_value(engine.min(target.view))
            && values.sum(objective.expr()) != Some(value.into())
        {
            return Err(Subject::Objective.has(Fault::WrongValue(value)).into());
        }
        Ok(is_checked)
    }
}

fn broken(model: &Model, kind: &Kind) -> Fault {
    Fault::Broken(model.show(kind).chars().take(LONGEST_SHOWN).collect())
}
