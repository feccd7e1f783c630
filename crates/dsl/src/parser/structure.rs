//! The structure that holds the groups.
//!
//! ```text
//! structure  = collection "of" "{" element ("," element)* "}" [key]
//!            | word "as" collection "of" "{" each "}" [key]
//! element    = structure | word [key]
//! each       = "each" path "as" collection ["of" "{" each "}"] [key]
//! collection = ["rev" | "max"] word "(" word ")"
//! key        = "key" (("any" | "min" | "max" | "sum") ".")* ("size" | path)
//! ```

use super::cursor::Cursor;
use crate::diagnostic::Remark;
use crate::lexer::Kind;
use crate::suggest::unknown;
use crate::syntax::{Aggregate, Collection, Contents, Each, Element, Key, Measure, Span, Structure};

const REVERSALS: [&str; 2] = ["rev", "max"];
const AGGREGATES: [(&str, Aggregate); 4] =
    [("any", Aggregate::Any), ("min", Aggregate::Min), ("max", Aggregate::Max), ("sum", Aggregate::Sum)];

pub(super) fn structure(cursor: &mut Cursor<'_>) -> Result<Structure, Remark> {
    let group = if at_collection(cursor) {
        None
    } else {
        let group = cursor.word("a structure, such as `queue(wone) of { ... }`")?;
        cursor.expect("as")?;
        Some(group)
    };
    let collection = collection(cursor)?;
    cursor.expect("of")?;
    let contents = braced(cursor, |cursor| match group {
        Some(group) => Ok(Contents::Split { group, each: each(cursor)? }),
        None => Ok(Contents::Listed(cursor.separated(",", element)?)),
    })?;
    Ok(Structure { collection, contents, key: key(cursor)? })
}

fn braced<'a, T>(
    cursor: &mut Cursor<'a>,
    rule: impl FnOnce(&mut Cursor<'a>) -> Result<T, Remark>,
) -> Result<T, Remark> {
    cursor.expect("{")?;
    let inside = cursor.nested(rule)?;
    cursor.expect("}")?;
    Ok(inside)
}

fn element(cursor: &mut Cursor<'_>) -> Result<Element, Remark> {
    if at_collection(cursor) || cursor.peek(1).text == "as" {
        return Ok(Element::Structure(Box::new(structure(cursor)?)));
    }
    let name = cursor.word("a group or a structure")?;
    if name.text == "each" && cursor.peek(0).kind == Kind::Word && cursor.peek(0).text != "key" {
        return Err(Remark::new(name.span, "`each` has no group to split")
            .help("name one before the collection, as in `All as queue(wone) of { each ... }`"));
    }
    Ok(Element::Group { name, key: key(cursor)? })
}

fn each(cursor: &mut Cursor<'_>) -> Result<Box<Each>, Remark> {
    cursor.expect("each")?;
    let attribute = cursor.path("an attribute")?;
    cursor.expect("as")?;
    let collection = collection(cursor)?;
    let inner = if cursor.eat("of") { Some(braced(cursor, each)?) } else { None };
    Ok(Box::new(Each { attribute, collection, inner, key: key(cursor)? }))
}

fn at_collection(cursor: &Cursor<'_>) -> bool {
    cursor.peek(1).text == "(" || at_reversal(cursor)
}

/// Any word in the place of a reversal counts, so that a misspelt one is reported as such.
fn at_reversal(cursor: &Cursor<'_>) -> bool {
    let next = cursor.peek(1);
    next.kind == Kind::Word && next.text != "as" && cursor.peek(2).text == "("
}

fn collection(cursor: &mut Cursor<'_>) -> Result<Collection, Remark> {
    let reversal = if at_reversal(cursor) { Some(cursor.word("a collection")?) } else { None };
    if let Some(word) = reversal.as_ref().filter(|word| !REVERSALS.contains(&word.text.as_str())) {
        return Err(unknown("modifier", word, REVERSALS));
    }
    let kind = cursor.word("a collection")?;
    cursor.expect("(")?;
    let iterator = cursor.word("an iterator")?;
    cursor.expect(")")?;
    Ok(Collection { reversal, kind, iterator })
}

fn key(cursor: &mut Cursor<'_>) -> Result<Option<Key>, Remark> {
    if !cursor.eat("key") {
        return Ok(None);
    }
    let start = cursor.peek(0).span.start;
    let mut aggregates = Vec::new();
    while let Some((_, aggregate)) = AGGREGATES.into_iter().find(|(word, _)| cursor.eat(word)) {
        aggregates.push(aggregate);
        cursor.expect(".")?;
    }
    let path = cursor.path("an attribute or `size`")?;
    let span = Span { start, end: path.span.end };
    let measure = if path.text == "size" { Measure::Size } else { Measure::Attribute(path) };
    Ok(Some(Key { aggregates, measure, span }))
}
