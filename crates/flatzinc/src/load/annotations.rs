//! The annotations of variables and constraints.

use conche::Strength;

use super::Loader;
use crate::syntax::{List, Value};

/// The standard annotations that only record what the compiler knew, so that nothing is lost by ignoring them.
const INFORMATIVE: [&str; 20] = [
    "add_to_output",
    "array_check_form",
    "cache_result",
    "computed_domain",
    "constraint_name",
    "defines_var",
    "doc_comment",
    "domain_change_constraint",
    "empty_annotation",
    "expression_name",
    "is_defined_var",
    "is_reverse_map",
    "maybe_partial",
    "no_cse",
    "no_output",
    "output",
    "output_array",
    "output_only",
    "output_var",
    "var_is_introduced",
];

fn is_informative(name: &str) -> bool {
    ["mzn_", "ctx_", "promise_"].iter().any(|prefix| name.starts_with(prefix)) || INFORMATIVE.contains(&name)
}

impl Loader {
    /// The strength and the name that the annotations give. Each unknown one gets a warning.
    pub(super) fn strength_and_name<'a>(&mut self, annotations: List<'a>) -> (Strength, &'a str) {
        let (mut strength, mut name) = (Strength::Auto, "");
        for annotation in annotations.annotations() {
            match (annotation.name, annotation.args.get(0)) {
                ("defines_var", _) => {}
                ("domain" | "domain_propagation", _) => strength = Strength::Domain,
                ("bounds" | "bounds_propagation" | "boundsZ" | "boundsR" | "boundsD", _) => strength = Strength::Bounds,
                ("value_propagation", _) => strength = Strength::Value,
                ("name", Some(Value::String(text))) => name = text,
                ("mzn_constraint_name", Some(Value::String(text))) if name.is_empty() => name = text,
                (other, _) if is_informative(other) => {}
                (other, _) => self.warn_of_unknown(other),
            }
        }
        (strength, name)
    }

    pub(super) fn warn_of_unknown(&mut self, annotation: &str) {
        self.warn(format!("the annotation `{annotation}` is not known, and is ignored"));
    }
}
