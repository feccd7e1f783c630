//! Finding the name that was meant.

use crate::diagnostic::Remark;
use crate::syntax::Name;

/// The error for a `name` that is no known `kind` of thing: it offers the nearest choice, or else lists them.
pub(crate) fn unknown<'a>(kind: &str, name: &Name, choices: impl IntoIterator<Item = &'a str>) -> Remark {
    let choices: Vec<_> = choices.into_iter().collect();
    let remark = Remark::new(name.span, format!("unknown {kind} `{}`", name.text));
    match nearest(&name.text, &choices) {
        Some(choice) => remark.help(did_you_mean(choice)),
        None => remark.help(format!("expected {}", one_of(&choices))),
    }
}

pub(crate) fn did_you_mean(choice: &str) -> String {
    format!("did you mean `{choice}`?")
}

/// The choices as a phrase: "`a`, `b` or `c`".
pub(crate) fn one_of(choices: &[impl AsRef<str>]) -> String {
    let quoted: Vec<_> = choices.iter().map(|choice| format!("`{}`", choice.as_ref())).collect();
    match quoted.split_last() {
        Some((last, others @ [_, ..])) => format!("{} or {last}", others.join(", ")),
        _ => quoted.concat(),
    }
}

/// The closest choice, if at most about a third of `word` must change.
pub(crate) fn nearest<'a>(word: &str, choices: &[&'a str]) -> Option<&'a str> {
    let tolerance = (word.len() / 3).clamp(1, 4);
    let plausible = choices.iter().filter(|choice| choice.len().abs_diff(word.len()) <= tolerance);
    let scored = plausible.map(|&choice| (edit_distance(word, choice), choice));
    scored.filter(|&(distance, _)| distance <= tolerance).min_by_key(|&(distance, _)| distance).map(|best| best.1)
}

/// Counts insertions, deletions, replacements and swaps of neighbours, ignoring case.
fn edit_distance(a: &str, b: &str) -> usize {
    strsim::osa_distance(&a.to_ascii_lowercase(), &b.to_ascii_lowercase())
}
