//! The reader is checked through a listing of its items, one line each.

mod bad_input;
mod good_input;

use super::*;

const TEXT: &str = include_str!("model.fzn");
const JSON: &str = include_str!("model.json");

/// The items of a file. Outputs come last, because the two forms give them at different moments.
fn listing(bytes: impl Into<Vec<u8>>) -> Result<Vec<String>, InputError> {
    let mut lines = Vec::new();
    read(&Source::new("m", bytes.into())?, |_, item| {
        lines.push(show_item(item));
        Ok::<_, InputError>(())
    })?;
    lines.sort_by_key(|line| line.starts_with("output"));
    Ok(lines)
}

fn show_item(item: Item<'_>) -> String {
    match item {
        Item::Parameter(declaration, value) => format!("{} = {}", show_declaration(declaration), show(value)),
        Item::Array(declaration, elements) => format!("{} = [{}]", show_declaration(declaration), show_all(elements)),
        Item::Variable(declaration, var, value) => {
            let value = value.map_or(String::new(), |value| format!(" = {}", show(value)));
            format!("#{} {} {}{value}", var.index(), var.ty.name(), show_declaration(declaration))
        }
        Item::Constraint(call) => format!("{}({}){}", call.name, show_all(call.args), show_notes(call.annotations)),
        Item::Output(output) => format!("output {} {:?} {}", output.name, output.dimensions, show(output.value)),
        Item::Solve(solve) => {
            let goal = match solve.goal {
                Goal::Satisfy => "satisfy".to_owned(),
                Goal::Minimize(objective) => format!("minimize {}", show(objective)),
                Goal::Maximize(objective) => format!("maximize {}", show(objective)),
            };
            goal + &show_notes(solve.annotations)
        }
    }
}

fn show_declaration(declaration: Declaration<'_>) -> String {
    let domain = declaration.domain.map_or(String::new(), |domain| format!(" in {}", show(domain)));
    let introduced = if declaration.introduced { " introduced" } else { "" };
    let defined = if declaration.defined { " defined" } else { "" };
    format!("{}{domain}{introduced}{defined}{}", declaration.name, show_notes(declaration.annotations))
}

fn show_notes(annotations: List<'_>) -> String {
    annotations.iter().map(|annotation| format!(" :: {}", show(annotation))).collect()
}

fn show_all(list: List<'_>) -> String {
    list.iter().map(show).collect::<Vec<_>>().join(", ")
}

fn show(value: Value<'_>) -> String {
    match value {
        Value::Bool(value) => value.to_string(),
        Value::Int(value) => value.to_string(),
        Value::Float(value) => format!("{value:?}"),
        Value::Var(var) => format!("#{}", var.index()),
        Value::IntSet(ranges) => format!("{ranges:?}"),
        Value::FloatSet(ranges) => format!("{ranges:?}"),
        Value::Array(elements) => format!("[{}]", show_all(elements)),
        Value::String(text) => format!("{text:?}"),
        Value::Annotation(Annotation { name, args }) if args.len() == 0 => name.to_owned(),
        Value::Annotation(Annotation { name, args }) => format!("{name}({})", show_all(args)),
    }
}
