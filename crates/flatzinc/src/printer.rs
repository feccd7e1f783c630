//! Printing solutions, the final status and statistics.

use std::sync::Arc;

use conche::Solution;

use crate::operand::Operand;
use crate::output::{Assignment, SOLUTION_END, Template};
use crate::syntax::Var;

/// Writes what a FlatZinc solver prints. Each method appends to a string.
#[derive(Clone, Debug)]
pub struct Printer {
    pub(crate) template: Arc<Template>,
    pub(crate) operands: Arc<[Operand]>,
    /// Whether a solution ends with the value of the objective, which need not be a variable.
    pub(crate) shows_objective: bool,
}

struct Values<'a> {
    operands: &'a [Operand],
    solution: &'a Solution,
}

impl Assignment for Values<'_> {
    fn bool(&self, var: Var) -> bool {
        self.int(var) == 1
    }

    fn int(&self, var: Var) -> i64 {
        self.solution[self.operands[var.index()].int().expect("it is an integer or a Boolean")]
    }

    fn float(&self, var: Var) -> f64 {
        let Operand::Real(real) = self.operands[var.index()] else { unreachable!("it is a float") };
        self.solution.real(real).expect("the solution records the outputs")
    }

    fn set(&self, var: Var, ranges: &mut Vec<(i64, i64)>) {
        let Operand::Set(set) = self.operands[var.index()] else { unreachable!("it is a set") };
        ranges.extend(self.solution.set(set).expect("the solution records the outputs").ranges());
    }
}

impl Printer {
    /// A solution of the problem's model, and the line that ends it.
    ///
    /// # Panics
    /// If the solution does not record the outputs.
    pub fn solution(&self, solution: &Solution, out: &mut String) {
        self.template.write(out, &Values { operands: &self.operands, solution });
        if self.shows_objective {
            match (solution.real_objective(), solution.objective()) {
                (Some(value), _) => out.push_str(&format!("_objective = {value:?};\n")),
                (None, Some(value)) => out.push_str(&format!("_objective = {value};\n")),
                (None, None) => {}
            }
        }
        out.push_str(SOLUTION_END);
    }

    /// The last line, for a search that did or did not end with a proof, and did or did not find a solution.
    pub fn status(is_proved: bool, has_solution: bool, out: &mut String) {
        out.push_str(match (is_proved, has_solution) {
            (true, true) => "==========\n",
            (true, false) => "=====UNSATISFIABLE=====\n",
            (false, true) => "",
            (false, false) => "=====UNKNOWN=====\n",
        });
    }

    /// The last line, for a search that has proved the objective [unbounded](conche::Status::Unbounded).
    pub fn unbounded(out: &mut String) {
        out.push_str("=====UNBOUNDED=====\n");
    }
}

#[cfg(test)]
mod tests {
    use super::Printer;

    #[test]
    fn only_a_finished_search_makes_a_claim() {
        for (is_proved, has_solution, line) in [
            (true, true, "==========\n"),
            (true, false, "=====UNSATISFIABLE=====\n"),
            (false, true, ""),
            (false, false, "=====UNKNOWN=====\n"),
        ] {
            let mut out = String::new();
            Printer::status(is_proved, has_solution, &mut out);
            assert_eq!(out, line);
        }
    }
}
