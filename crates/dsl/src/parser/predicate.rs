//! The predicates that define groups.
//!
//! ```text
//! predicate   = conjunction ("||" conjunction)*
//! conjunction = operand ("&&" operand)*
//! operand     = "true" | "!" operand | "(" predicate ")"
//!             | "in" "(" name ("," name)* ")"
//!             | path ("==" | "!=" | "<" | "<=" | ">" | ">=") (integer | string)
//! name        = word | string
//! ```

use super::cursor::Cursor;
use crate::diagnostic::Remark;
use crate::lexer::Kind;
use crate::suggest::{did_you_mean, nearest};
use crate::syntax::{Comparison, Literal, Name, Predicate};

const COMPARISONS: [(&str, Comparison); 6] = [
    ("==", Comparison::Eq),
    ("!=", Comparison::Ne),
    ("<", Comparison::Lt),
    ("<=", Comparison::Le),
    (">", Comparison::Gt),
    (">=", Comparison::Ge),
];

pub(super) fn predicate(cursor: &mut Cursor<'_>) -> Result<Predicate, Remark> {
    Ok(join(cursor.separated("||", conjunction)?, Predicate::Or))
}

fn conjunction(cursor: &mut Cursor<'_>) -> Result<Predicate, Remark> {
    Ok(join(cursor.separated("&&", operand)?, Predicate::And))
}

fn join(mut operands: Vec<Predicate>, connective: fn(Vec<Predicate>) -> Predicate) -> Predicate {
    if operands.len() == 1 { operands.remove(0) } else { connective(operands) }
}

fn operand(cursor: &mut Cursor<'_>) -> Result<Predicate, Remark> {
    if cursor.eat("true") {
        Ok(Predicate::True)
    } else if cursor.eat("!") {
        Ok(Predicate::Not(Box::new(cursor.nested(operand)?)))
    } else if cursor.eat("(") {
        let inner = cursor.nested(predicate)?;
        cursor.expect(")")?;
        Ok(inner)
    } else if cursor.eat("in") {
        cursor.expect("(")?;
        let names = cursor.separated(",", model_name)?;
        cursor.expect(")")?;
        Ok(Predicate::In(names))
    } else {
        comparison(cursor)
    }
}

fn model_name(cursor: &mut Cursor<'_>) -> Result<Name, Remark> {
    match cursor.peek(0).kind {
        Kind::Quoted => Ok(cursor.take()),
        _ => cursor.word("the name of a variable, an array or a constraint"),
    }
}

fn comparison(cursor: &mut Cursor<'_>) -> Result<Predicate, Remark> {
    let attribute = cursor.path("a predicate")?;
    let Some((_, operator)) = COMPARISONS.into_iter().find(|(symbol, _)| cursor.eat(symbol)) else {
        return Err(match nearest(&attribute.text, &["true", "in"]) {
            Some(keyword) => Remark::new(attribute.span, format!("unknown predicate `{}`", attribute.text))
                .help(did_you_mean(keyword)),
            None => cursor.unexpected(),
        });
    };
    let value_span = cursor.peek(0).span;
    let value = match cursor.peek(0).kind {
        Kind::Quoted => Literal::Text(cursor.take().text),
        Kind::Integer => Literal::Integer(
            cursor.take().text.parse().map_err(|_| Remark::new(value_span, "this integer does not fit in 64 bits"))?,
        ),
        _ => return Err(cursor.expected("an integer or a quoted string")),
    };
    Ok(Predicate::Compare { attribute, operator, value, value_span })
}
