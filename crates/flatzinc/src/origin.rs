//! Where a constraint comes from, in words for its author.

use std::collections::BTreeMap;

use crate::syntax::{self, Item, List, Value};
use crate::{InputError, Source};

/// The text of an item is cut after this many characters.
const LONGEST_TEXT: usize = 160;

/// One line for each item at one of `offsets`, in the order of the file. It reads the file again, so that solving
/// never pays for keeping paths.
pub(crate) fn describe(source: &Source, offsets: impl Iterator<Item = usize>) -> Result<Vec<String>, InputError> {
    let mut lines: BTreeMap<usize, Option<String>> = offsets.map(|offset| (offset, None)).collect();
    syntax::read(source, |offset, item| {
        if let (Some(line), Item::Constraint(constraint)) = (lines.get_mut(&offset), item) {
            let name =
                text_of(constraint.annotations, "mzn_constraint_name").or(text_of(constraint.annotations, "name"));
            *line = match (name, text_of(constraint.annotations, "mzn_path").and_then(place_in_model)) {
                (Some(name), Some(place)) => Some(format!("{place}: {name}")),
                (None, Some(place)) => Some(format!("{place}: {}", constraint.name)),
                (Some(name), None) => Some(source.error_at(offset, name).to_string()),
                (None, None) => None,
            };
        }
        Ok::<(), InputError>(())
    })?;
    let as_written = |offset| source.error_at(offset, item_text(source.text().get(offset..).unwrap_or(""))).to_string();
    let mut lines: Vec<String> =
        lines.into_iter().map(|(offset, line)| line.unwrap_or_else(|| as_written(offset))).collect();
    lines.dedup();
    Ok(lines)
}

fn text_of<'a>(annotations: List<'a>, name: &str) -> Option<&'a str> {
    let argument = annotations.annotations().find(|annotation| annotation.name == name)?.args.get(0);
    if let Some(Value::String(text)) = argument { Some(text) } else { None }
}

/// The innermost place of a MiniZinc path that is in the model's own file, with the loop variables that lead there.
///
/// A path is frames of `file|line|column|last line|last column|what`, the outermost first.
fn place_in_model(path: &str) -> Option<String> {
    let frames: Vec<Vec<&str>> = path.split(';').map(|frame| frame.split('|').collect()).collect();
    let frames = frames.iter().filter(|frame| frame.len() > 5 && !frame[0].is_empty());
    let file = frames.clone().next()?[0];
    let own = frames.take_while(|frame| frame[0] == file);
    let is_binding = |what: &&str| what.split_once('=').is_some_and(|(name, _)| !name.is_empty());
    let bindings: Vec<&str> = own.clone().map(|frame| frame[5]).filter(is_binding).collect();
    let last = own.last()?;
    let bindings = if bindings.is_empty() { String::new() } else { format!(" ({})", bindings.join(", ")) };
    Some(format!("{file}:{}:{}{bindings}", last[1], last[2]))
}

/// The item that `rest` starts with, on one line: up to its semicolon, or in JSON its closing brace.
fn item_text(rest: &str) -> String {
    let (mut text, mut depth, mut is_quoted) = (String::new(), 0, false);
    for (count, c) in rest.chars().enumerate() {
        match c {
            _ if count >= LONGEST_TEXT => return text + "...",
            '"' => is_quoted ^= !text.ends_with('\\'),
            ';' if !is_quoted => break,
            '{' if !is_quoted => depth += 1,
            '}' if !is_quoted => depth -= 1,
            _ => {}
        }
        let c = if c.is_whitespace() || c.is_control() { ' ' } else { c };
        if c != ' ' || !text.ends_with(' ') {
            text.push(c);
        }
        if depth == 0 && rest.starts_with('{') {
            break;
        }
    }
    text
}
