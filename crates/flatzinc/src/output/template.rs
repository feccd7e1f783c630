//! What to print for a solution: fixed text, laid out once, with a gap for each variable.

use super::literal::{push_bool, push_float, push_float_set, push_int, push_int_set, push_range};
use crate::syntax::{OutputItem, Type, Value, Var};

/// The line that follows each solution.
pub(crate) const SOLUTION_END: &str = "----------\n";

/// The values of a solution. Each method is asked only about variables of its type.
pub(crate) trait Assignment {
    fn bool(&self, var: Var) -> bool;
    fn int(&self, var: Var) -> i64;
    fn float(&self, var: Var) -> f64;
    /// Adds the members to `ranges`, which is empty, as ascending disjoint inclusive ranges.
    fn set(&self, var: Var, ranges: &mut Vec<(i64, i64)>);
}

/// The lines `name = value;` of a model's output.
#[derive(Clone, Debug, Default)]
pub(crate) struct Template {
    text: String,
    /// Each variable, with the offset in `text` where its value goes.
    gaps: Vec<(usize, Var)>,
}

impl Template {
    pub(crate) fn add(&mut self, item: OutputItem<'_>) {
        self.text.extend([item.name, " = "]);
        if let Value::Array(elements) = item.value {
            self.text.push_str(&format!("array{}d(", item.dimensions.len()));
            for &range in item.dimensions {
                push_range(&mut self.text, range);
                self.text.push_str(", ");
            }
            self.text.push('[');
            for (position, element) in elements.iter().enumerate() {
                self.text.push_str(if position == 0 { "" } else { ", " });
                self.add_scalar(element);
            }
            self.text.push_str("])");
        } else {
            self.add_scalar(item.value);
        }
        self.text.push_str(";\n");
    }

    fn add_scalar(&mut self, value: Value<'_>) {
        match value {
            Value::Var(var) => self.gaps.push((self.text.len(), var)),
            Value::Bool(value) => push_bool(&mut self.text, value),
            Value::Int(value) => push_int(&mut self.text, value),
            Value::Float(value) => push_float(&mut self.text, value),
            Value::IntSet(ranges) => push_int_set(&mut self.text, ranges),
            Value::FloatSet(ranges) => push_float_set(&mut self.text, ranges),
            Value::Array(_) | Value::String(_) | Value::Annotation(_) => {
                unreachable!("the reader refuses an output that has no type")
            }
        }
    }

    /// The printed variables, on which solutions differ. One that is printed twice comes twice.
    pub(crate) fn variables(&self) -> impl Iterator<Item = Var> {
        self.gaps.iter().map(|&(_, var)| var)
    }

    /// Appends a solution's lines, without [`SOLUTION_END`].
    pub(crate) fn write(&self, out: &mut String, assignment: &impl Assignment) {
        let mut ranges = Vec::new();
        let mut written = 0;
        for &(offset, var) in &self.gaps {
            out.push_str(&self.text[written..offset]);
            written = offset;
            match var.ty {
                Type::Bool => push_bool(out, assignment.bool(var)),
                Type::Int => push_int(out, assignment.int(var)),
                Type::Float => push_float(out, assignment.float(var)),
                Type::IntSet | Type::FloatSet => {
                    ranges.clear();
                    assignment.set(var, &mut ranges);
                    push_int_set(out, &ranges);
                }
            }
        }
        out.push_str(&self.text[written..]);
    }
}
