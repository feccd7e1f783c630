//! A model that comes from no FlatZinc file, as a problem that is solved and printed like one.

use std::sync::Arc;

use conche::{ConstraintId, Model};

use crate::operand::Operand;
use crate::output::Template;
use crate::syntax::{OutputItem, Type, Value, Var};
use crate::{Printer, Problem};

/// The text of a constraint is cut after this many characters.
const LONGEST_TEXT: usize = 160;

/// A name must not break its line, or it could pass for the end of a solution.
fn on_one_line(text: &str) -> String {
    let escaped =
        |letter: char| if letter.is_control() { letter.escape_debug().collect() } else { String::from(letter) };
    text.chars().map(escaped).collect()
}

impl Problem {
    /// The problem of `model`. A solution prints each output by its name, or else by `_` and its index.
    pub fn of_model(model: Model) -> Self {
        let mut variables: Vec<(&str, Type, Operand)> = Vec::new();
        variables
            .extend(model.declared_ints().map(|var| (model.name(var).unwrap_or(""), Type::Int, Operand::Int(var))));
        variables.extend(model.declared_sets().iter().map(|set| (&*set.name, Type::IntSet, Operand::Set(set.var))));
        for real in model.declared_reals() {
            variables.push((model.name(real.codes()).unwrap_or(""), Type::Float, Operand::Real(real)));
        }
        let first_index = |operand: Operand| operand.var().parts().next().map_or(0, |var| var.index());
        variables.sort_by_key(|variable| first_index(variable.2));

        let mut template = Template::default();
        for (&(name, ty, operand), index) in variables.iter().zip(0..) {
            if operand.var().parts().all(|var| model.variables()[var.index()].is_output) {
                let name = if name.is_empty() { format!("_{}", first_index(operand)) } else { on_one_line(name) };
                template.add(OutputItem { name: &name, dimensions: &[], value: Value::Var(Var::new(index, ty)) });
            }
        }
        let operands = variables.into_iter().map(|variable| variable.2).collect();
        let printer = Printer { template: Arc::new(template), operands, shows_objective: true };
        let is_optimization = model.objective().is_some();
        let (hints, offsets, arrays, assumptions, warnings) = Default::default();
        Self { model, printer, hints, is_optimization, offsets, arrays, assumptions, warnings }
    }

    /// A line for each of these constraints: its name, or else its number and its text.
    pub fn describe_by_name(&self, constraints: &[ConstraintId]) -> Vec<String> {
        let describe = |id: &ConstraintId| match self.model.constraint_name(*id) {
            Some(name) => on_one_line(name),
            None => {
                let text = on_one_line(&self.model.show(&self.model.constraints()[id.index()]));
                let rest = if text.chars().count() > LONGEST_TEXT { "..." } else { "" };
                format!("#{}: {text:.LONGEST_TEXT$}{rest}", id.index())
            }
        };
        constraints.iter().map(describe).collect()
    }
}
