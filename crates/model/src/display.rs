//! Printing a model and its constraints in the user's names. The text is for people, and its form is no promise.

use std::fmt::{self, Debug, Display, Formatter};

use conche_constraints::linear::Relation;
use conche_constraints::real::{Comparison, Operation, RealView};

use crate::formula::Term;
use crate::{BoolVar, Expr, IntVar, Kind, Model, Part, RealConstraint, Role, SetTerm};

/// Text that a derived `Debug` prints without quotes, so that a global prints as its variant with its arguments.
struct Plain(String);

impl Debug for Plain {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl Model {
    /// A constraint as text. A variable without a name is shown as `_` and its index.
    pub fn show(&self, kind: &Kind) -> String {
        let within =
            |part: &Kind| part.as_bool().map_or_else(|| format!("({})", self.show(part)), |b| self.show_bool(b));
        match kind {
            Kind::Linear { sum, relation, .. } => {
                let symbol = match relation {
                    Relation::Equal => "=",
                    Relation::Differs => "!=",
                    Relation::AtMost => "<=",
                };
                format!("{} {symbol} {}", self.show_sum(sum.terms(), 0), -sum.constant().unwrap_or_default())
            }
            Kind::Member { expr, values } => format!("{} in {}", self.show_expr(expr), values),
            Kind::Clause(literals) if literals.is_empty() => "false".to_owned(),
            Kind::Clause(literals) => literals.iter().map(|&b| self.show_bool(b)).collect::<Vec<_>>().join(" or "),
            Kind::Any(parts) => parts.iter().map(within).collect::<Vec<_>>().join(" or "),
            Kind::Parts(parts) => parts.iter().map(within).collect::<Vec<_>>().join(" and "),
            Kind::Not(inner) => format!("not {}", within(inner)),
            Kind::Reified { holds, inner, both_ways } => {
                format!("{} {} {}", self.show_bool(*holds), if *both_ways { "<->" } else { "->" }, within(inner))
            }
            Kind::Iff(pair) => format!("{} <-> {}", within(&pair[0]), within(&pair[1])),
            Kind::Global { global, .. } => format!("{:?}", global.map(|x| Plain(self.show_expr(x)))),
            Kind::Set(constraint) => {
                format!("{:?}", constraint.map(|set| Plain(self.show_set(set)), |x| Plain(self.show_expr(x))))
            }
            Kind::Real(constraint) => self.show_on_reals(constraint),
            Kind::Invalid(fault) => format!("invalid: {fault}"),
        }
    }

    fn show_var(&self, var: IntVar) -> String {
        self.name(var).map_or_else(|| format!("_{}", var.index()), str::to_owned)
    }

    fn show_bool(&self, b: BoolVar) -> String {
        format!("{}{}", if b.is_negated { "not " } else { "" }, self.show_var(b.var))
    }

    fn show_set(&self, set: &SetTerm) -> String {
        match &set.0 {
            // The size of a set `s` is named `|s|`.
            Term::Var(var) => self.show_var(var.size).trim_matches('|').to_owned(),
            Term::Constant(elements) => elements.to_string(),
        }
    }

    fn show_expr(&self, expr: &Expr) -> String {
        self.show_sum(expr.terms(), expr.constant().unwrap_or_default())
    }

    fn show_sum(&self, terms: &[(i64, IntVar)], constant: i64) -> String {
        let term = |&(weight, var): &(i64, IntVar)| match weight.unsigned_abs() {
            1 => (weight < 0, self.show_var(var)),
            size => (weight < 0, format!("{size}*{}", self.show_var(var))),
        };
        let last = (constant != 0 || terms.is_empty()).then(|| (constant < 0, constant.unsigned_abs().to_string()));
        let mut text = String::new();
        for (is_negative, magnitude) in terms.iter().map(term).chain(last) {
            text += match (text.is_empty(), is_negative) {
                (true, false) => "",
                (true, true) => "-",
                (false, false) => " + ",
                (false, true) => " - ",
            };
            text += &magnitude;
        }
        text
    }

    fn show_on_reals(&self, constraint: &RealConstraint) -> String {
        let mut stack: Vec<String> = Vec::new();
        for part in &constraint.sides {
            let text = match part {
                Part::Real(var) => self.show_var(var.codes),
                Part::Int(expr) => format!("real({})", self.show_expr(expr)),
                Part::Constant(number) => format!("{:?}", number.nearest()),
                Part::Apply(operation) => show_operation(*operation, &mut stack),
            };
            stack.push(text);
        }
        stack.join(match constraint.comparison {
            Comparison::Equal => " = ",
            Comparison::Differs => " != ",
            Comparison::Less => " < ",
            Comparison::AtMost => " <= ",
        })
    }
}

fn show_operation(operation: Operation, stack: &mut Vec<String>) -> String {
    let (name, last) = (format!("{operation:?}").to_lowercase(), stack.pop().unwrap_or_default());
    let mut first = || stack.pop().unwrap_or_default();
    match operation {
        Operation::Add => format!("({} + {last})", first()),
        Operation::Sub => format!("({} - {last})", first()),
        Operation::Mul => format!("({} * {last})", first()),
        Operation::Div => format!("({} / {last})", first()),
        Operation::Min | Operation::Max | Operation::Pow => format!("{name}({}, {last})", first()),
        _ => format!("{name}({last})"),
    }
}

/// Prints a line for each variable, for each constraint and for the objective.
impl Display for Model {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        for (index, variable) in self.variables().iter().enumerate() {
            let (name, (min, max)) = (self.show_var(self.var(index)), variable.bounds);
            match variable.role {
                Role::Int => writeln!(f, "{name} in {}", variable.domain())?,
                Role::Real => writeln!(f, "{name} in {}", RealView::decode(min, max))?,
                Role::Set => {}
            }
        }
        for set in self.declared_sets() {
            writeln!(f, "{} subset of {}", self.show_set(&set.var.into()), set.envelope)?;
        }
        for (index, kind) in self.constraints().iter().enumerate() {
            match self.constraint_name(self.constraint_id(index)) {
                Some(name) => writeln!(f, "{name}: {}", self.show(kind))?,
                None => writeln!(f, "#{index}: {}", self.show(kind))?,
            }
        }
        let Some(objective) = self.objective() else { return Ok(()) };
        let direction = if objective.is_maximized() { "maximize" } else { "minimize" };
        writeln!(f, "{direction} {}", self.show_expr(objective.expr()))
    }
}
