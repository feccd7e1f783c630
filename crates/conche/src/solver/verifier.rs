//! The last steps of a solution: back to the user's variables, and through the check of the model as written.

use conche_engine::{Atom, Engine};
use conche_lower::Bindings;
use conche_lower::reals::{Enclosure, enclosures};
use conche_model::{Assignment, Checker, Fault, Kind, Model, Violation};
use conche_presolve::Postsolve;
use conche_search::Verdict;

use super::Target;
use crate::{Constraint, Error};

const BLAME: &str = "that is a fault of a propagator or of the solver, and not of the model";
/// A message shows this many characters of a constraint.
const LONGEST_SHOWN: usize = 200;

/// What a solution must satisfy.
#[derive(Clone, Copy)]
pub(super) struct Demands<'a> {
    pub(super) model: &'a Model,
    pub(super) assumed: &'a [Constraint],
    pub(super) objective: Option<Target>,
    pub(super) needs_checked_point: bool,
}

/// Judges the leaves of a search, and keeps what it found out about the last one.
#[derive(Default)]
pub(super) struct Verifier {
    postsolve: Postsolve,
    checker: Checker,
    pub(super) values: Assignment,
    pub(super) enclosures: Box<[Enclosure]>,
    pub(super) is_checked: bool,
    pub(super) error: Option<Error>,
}

impl Verifier {
    pub(super) fn new(postsolve: Postsolve) -> Self {
        Self { postsolve, ..Self::default() }
    }

    /// Forgets the last solve, since the model may have changed.
    pub(super) fn reset(&mut self) {
        (self.checker, self.error) = (Checker::default(), None);
    }

    pub(super) fn judge(&mut self, demands: Demands<'_>, bindings: &Bindings, engine: &mut Engine) -> Verdict {
        let model = demands.model;
        bindings.read(engine, &mut self.values);
        let views: Vec<_> = model.declared_reals().map(|real| bindings.real(real)).collect();
        self.enclosures = enclosures(engine, &views);
        model.declared_reals().zip(&self.enclosures).for_each(|(real, it)| self.values.set_real(real, it.point));
        self.postsolve.apply(model, &mut self.values);
        match self.check(demands, engine) {
            Ok(is_checked) => self.is_checked = is_checked,
            Err(error) => {
                self.error = Some(error);
                return Verdict::Abort;
            }
        }
        if self.is_checked || !demands.needs_checked_point {
            return Verdict::Accept;
        }
        // A stop may have cut the choice of a point short, so the box gets another try when the search goes on.
        if engine.stop_flag().is_raised() { Verdict::Branch(Atom::TRUE) } else { Verdict::Skip }
    }

    /// Tells whether the point of the reals passes too. Any other fault is an error.
    fn check(&mut self, demands: Demands<'_>, engine: &Engine) -> Result<bool, Error> {
        let (model, values) = (demands.model, &self.values);
        let mut is_checked = match self.checker.check(model, values) {
            Ok(()) => true,
            Err(Violation::Constraint(id)) => {
                let cause = broken(model, &model.constraints()[id.index()]);
                return Err(model.error_in(id, Fault::Arguments(cause.into())).into());
            }
            Err(Violation::Domain(var)) => {
                let (name, value) = (model.name(var).unwrap_or("without a name"), values.get(var));
                return Err(Error::Model(format!(
                    "variable {name}: a solution gives it the wrong value {value}; {BLAME}"
                )));
            }
            Err(_) => false,
        };
        for (place, kind) in demands.assumed.iter().map(Constraint::kind).enumerate() {
            let holds = values.satisfies(model, kind);
            if !holds && !kind.has_reals() {
                return Err(Error::Model(format!("assumption #{place}: {}", broken(model, kind))));
            }
            is_checked &= holds;
        }
        if let Some((objective, target @ Target { real_step: None, .. })) = model.objective().zip(demands.objective)
            && values.sum(objective.expr()) != Some(target.user_value(engine.min(target.view)).into())
        {
            return Err(Error::Model(format!("the objective: a solution gives it a wrong value; {BLAME}")));
        }
        Ok(is_checked)
    }
}

fn broken(model: &Model, kind: &Kind) -> String {
    let text: String = model.show(kind).chars().take(LONGEST_SHOWN).collect();
    format!("a solution breaks `{text}`; {BLAME}")
}
