//! The items of the text form.

use super::cursor::{Cursor, Parse, invalid, quoted};
use super::emitter::{Context, Emitter, Header};
use super::item::Goal;
use super::pool::{Node, Span};
use super::value::Type;

pub(super) struct TextReader<'s, 'c> {
    pub(super) cursor: Cursor<'s>,
    pub(super) emitter: Emitter<'s, 'c>,
}

/// How a declaration's annotations ask for it to be printed.
enum Printed {
    No,
    Plain,
    Indexed(Span),
}

pub(super) fn read<'s>(cursor: Cursor<'s>, emitter: Emitter<'s, '_>) -> Parse<()> {
    let mut reader = TextReader { cursor, emitter };
    loop {
        let offset = reader.cursor.offset();
        if reader.cursor.eat_keyword("constraint") {
            reader.constraint()?;
        } else if reader.cursor.eat_keyword("predicate") {
            reader.skip_predicate()?;
        } else if reader.cursor.eat_keyword("solve") {
            return reader.solve(offset);
        } else if reader.cursor.peek().is_none() {
            return invalid(offset, "the file ends without a solve item");
        } else {
            reader.declaration()?;
        }
        reader.emitter.pool.drop_unkept();
    }
}

impl TextReader<'_, '_> {
    fn constraint(&mut self) -> Parse<()> {
        let offset = self.cursor.offset();
        let name = self.cursor.name()?;
        let args = self.list("(", ")", Context::Model)?;
        let annotations = self.annotations()?;
        self.cursor.expect(";")?;
        self.emitter.constraint(offset, name, args, annotations)
    }

    fn skip_predicate(&mut self) -> Parse<()> {
        self.cursor.name()?;
        self.cursor.expect("(")?;
        self.cursor.skip_to_closing_parenthesis()?;
        self.annotations()?;
        self.cursor.expect(";")
    }

    fn solve(&mut self, offset: usize) -> Parse<()> {
        let annotations = self.annotations()?;
        let goal = if self.cursor.eat_keyword("satisfy") {
            Goal::Satisfy
        } else if self.cursor.eat_keyword("minimize") {
            Goal::Minimize(self.value(Context::Model)?)
        } else if self.cursor.eat_keyword("maximize") {
            Goal::Maximize(self.value(Context::Model)?)
        } else {
            return self.cursor.expected("`satisfy`, `minimize` or `maximize`");
        };
        self.cursor.expect(";")?;
        if self.cursor.peek().is_some() {
            return self.cursor.expected("the end of the file after the solve item");
        }
        self.emitter.solve(offset, goal, annotations)
    }

    fn declaration(&mut self) -> Parse<()> {
        let offset = self.cursor.offset();
        let length = if self.cursor.eat_keyword("array") { Some(self.array_length()?) } else { None };
        let is_var = self.cursor.eat_keyword("var");
        let (ty, domain) = self.element_type(offset)?;
        self.cursor.expect(":")?;
        let name = self.cursor.name()?;
        let mut header = Header { offset, name: name.into(), domain, ..Header::default() };
        let printed = self.declaration_annotations(&mut header)?;

        let node = if is_var && length.is_none() {
            let value = if self.cursor.eat("=") { Some(self.value(Context::Model)?) } else { None };
            self.cursor.expect(";")?;
            self.emitter.variable(header, ty, value)?
        } else {
            self.cursor.expect("=")?;
            let value = self.value(Context::Model)?;
            self.cursor.expect(";")?;
            match length {
                Some(length) => self.check_array(&header, value, length, ty, is_var)?,
                None => self.emitter.check_type(&header, value, ty, false)?,
            }
            self.emitter.named_value(header, value)?
        };
        match printed {
            Printed::No => Ok(()),
            Printed::Plain => self.emitter.output(offset, name, node, None),
            Printed::Indexed(index_sets) => self.emitter.output(offset, name, node, Some(index_sets)),
        }
    }

    /// Reads `[1..n] of`.
    fn array_length(&mut self) -> Parse<usize> {
        self.cursor.expect("[")?;
        let offset = self.cursor.offset();
        let first = self.cursor.integer()?;
        self.cursor.expect("..")?;
        let (1, Ok(length)) = (first, usize::try_from(self.cursor.integer()?)) else {
            return invalid(offset, "an array's index set must be `1..n`");
        };
        self.cursor.expect("]")?;
        self.cursor.expect_keyword("of")?;
        Ok(length)
    }

    fn element_type(&mut self, item_offset: usize) -> Parse<(Type, Option<Node>)> {
        if self.cursor.eat_keyword("bool") {
            return Ok((Type::Bool, None));
        }
        let (int, float) = if self.cursor.eat_keyword("set") {
            self.cursor.expect_keyword("of")?;
            (Type::IntSet, Type::FloatSet)
        } else {
            (Type::Int, Type::Float)
        };
        if self.cursor.eat_keyword("int") {
            Ok((int, None))
        } else if self.cursor.eat_keyword("float") {
            Ok((float, None))
        } else if matches!(self.cursor.peek(), Some(b'{' | b'-' | b'+' | b'0'..=b'9')) {
            let domain = self.set()?;
            Ok((if matches!(domain, Node::FloatSet(_)) { float } else { int }, Some(domain)))
        } else {
            self.cursor.expected(if self.cursor.offset() == item_offset { "a FlatZinc item" } else { "a type" })
        }
    }

    fn check_array(&self, header: &Header<'_>, value: Node, length: usize, ty: Type, is_var: bool) -> Parse<()> {
        match value {
            Node::Array(span) if span.len() == length => {
                let elements = span.of(&self.emitter.pool.nodes);
                elements.iter().try_for_each(|&element| self.emitter.check_type(header, element, ty, is_var))
            }
            _ => invalid(header.offset, format!("{} must be an array of length {length}", quoted(&header.name))),
        }
    }

    fn annotations(&mut self) -> Parse<Span> {
        let first = self.emitter.pool.open.len();
        while self.cursor.eat("::") {
            let annotation = self.annotation()?;
            self.emitter.pool.open.push(annotation);
        }
        Ok(self.emitter.pool.close_list(first))
    }

    /// Reads annotations into `header`, setting apart those that the JSON form has keys for.
    fn declaration_annotations(&mut self, header: &mut Header<'_>) -> Parse<Printed> {
        let mut printed = Printed::No;
        let first = self.emitter.pool.open.len();
        while self.cursor.eat("::") {
            if self.cursor.eat_keyword("var_is_introduced") {
                header.introduced = true;
            } else if self.cursor.eat_keyword("is_defined_var") {
                header.defined = true;
            } else if self.cursor.eat_keyword("output_var") {
                printed = Printed::Plain;
            } else if self.cursor.eat_keyword("output_array") {
                self.cursor.expect("(")?;
                let offset = self.cursor.offset();
                let Node::Array(index_sets) = self.value(Context::Model)? else {
                    return invalid(offset, "expected an array of index sets");
                };
                self.cursor.expect(")")?;
                printed = Printed::Indexed(index_sets);
            } else {
                let annotation = self.annotation()?;
                self.emitter.pool.open.push(annotation);
            }
        }
        header.annotations = self.emitter.pool.close_list(first);
        Ok(printed)
    }
}
