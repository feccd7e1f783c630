//! Tokens to a syntax tree, by recursive descent. Each submodule opens with its part of the grammar.
//!
//! ```text
//! description = group+ structure [";"]
//! group       = word ":" predicate ";"
//! ```

mod cursor;
mod predicate;
mod structure;

use self::cursor::Cursor;
use crate::diagnostic::Remark;
use crate::lexer::tokenize;
use crate::syntax::{Group, Tree};

pub(crate) fn parse(text: &str) -> Result<Tree, Remark> {
    let mut cursor = Cursor::new(tokenize(text)?);
    let mut groups = Vec::new();
    while cursor.peek(1).text == ":" {
        groups.push(group(&mut cursor)?);
    }
    if groups.is_empty() {
        return Err(cursor.expected("a group").help("a description starts with its groups, such as `All: true;`"));
    }
    let top = structure::structure(&mut cursor)?;
    cursor.eat(";");
    cursor.finish()?;
    Ok(Tree { groups, top })
}

fn group(cursor: &mut Cursor<'_>) -> Result<Group, Remark> {
    let name = cursor.word("the name of a group")?;
    cursor.expect(":")?;
    let predicate = predicate::predicate(cursor)?;
    cursor.expect(";")?;
    Ok(Group { name, predicate })
}
