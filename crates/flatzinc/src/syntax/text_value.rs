//! The literals, names and annotations of the text form.

use super::cursor::{Parse, invalid, quoted};
use super::emitter::Context;
use super::number::Number;
use super::pool::{Node, Span};
use super::text::TextReader;

impl TextReader<'_, '_> {
    pub(super) fn value(&mut self, context: Context) -> Parse<Node> {
        match self.cursor.peek() {
            Some(b'A'..=b'Z' | b'a'..=b'z' | b'_') => self.word_value(context),
            Some(b'0'..=b'9' | b'-' | b'+') => {
                let number = self.cursor.number()?;
                if self.cursor.peek() != Some(b'.') {
                    return Ok(number.into());
                }
                self.range_from(number)?;
                self.finish_union()
            }
            Some(b'[') => self.list("[", "]", context).map(Node::Array),
            Some(b'{') => self.set(),
            Some(b'"') => Ok(self.emitter.pool.string(self.cursor.string()?)),
            _ => self.cursor.expected("a value"),
        }
    }

    #[inline(always)]
    pub(super) fn list(&mut self, open: &str, close: &str, context: Context) -> Parse<Span> {
        let start = self.emitter.pool.open.len();
        self.cursor.open(open)?;
        let mut first = true;
        while self.cursor.next_element(close, &mut first)? {
            let element = self.value(context)?;
            self.emitter.pool.open.push(element);
        }
        Ok(self.emitter.pool.close_list(start))
    }

    /// Reads what follows `::`. A bare string names its item, as in MiniZinc.
    pub(super) fn annotation(&mut self) -> Parse<Node> {
        if self.cursor.peek() == Some(b'"') {
            return self.value(Context::Annotation);
        }
        let name = self.cursor.name()?;
        let args = if self.cursor.peek() == Some(b'(') { self.annotation_args()? } else { Span::default() };
        Ok(self.emitter.pool.annotation(name.into(), args))
    }

    fn annotation_args(&mut self) -> Parse<Span> {
        self.list("(", ")", Context::Annotation)
    }

    fn word_value(&mut self, context: Context) -> Parse<Node> {
        let offset = self.cursor.offset();
        let name = self.cursor.name()?;
        match (name, self.cursor.peek(), context) {
            ("true", ..) => Ok(Node::Bool(true)),
            ("false", ..) => Ok(Node::Bool(false)),
            ("infinity", ..) => Ok(Node::Float(f64::INFINITY)),
            (_, Some(b'['), _) => self.element_of(offset, name),
            (_, Some(b'('), Context::Annotation) => {
                let args = self.annotation_args()?;
                Ok(self.emitter.pool.annotation(name.into(), args))
            }
            (_, _, Context::Annotation) => Ok(self.emitter.resolve_or_atom(name.into())),
            (_, _, Context::Model) => self.emitter.resolve(offset, name),
        }
    }

    /// Reads `[index]` after an array's name, which older compilers write.
    fn element_of(&mut self, offset: usize, name: &str) -> Parse<Node> {
        self.cursor.expect("[")?;
        let index = self.cursor.integer()?;
        self.cursor.expect("]")?;
        match self.emitter.resolve(offset, name)? {
            Node::Array(span) if (1..=span.len() as i64).contains(&index) => {
                Ok(span.of(&self.emitter.pool.nodes)[index as usize - 1])
            }
            _ => invalid(offset, format!("{} has no element {index}", quoted(name))),
        }
    }

    /// Reads `{a, b}`, `a..b`, or a `union` of those.
    pub(super) fn set(&mut self) -> Parse<Node> {
        self.set_part()?;
        self.finish_union()
    }

    fn finish_union(&mut self) -> Parse<Node> {
        while self.cursor.eat_keyword("union") {
            self.set_part()?;
        }
        Ok(self.emitter.pool.close_set(false))
    }

    fn set_part(&mut self) -> Parse<()> {
        if self.cursor.peek() != Some(b'{') {
            let low = self.cursor.number()?;
            return self.range_from(low);
        }
        self.cursor.open("{")?;
        let mut first = true;
        while self.cursor.next_element("}", &mut first)? {
            let member = self.cursor.number()?;
            self.emitter.pool.open_set.push(member, member);
        }
        Ok(())
    }

    fn range_from(&mut self, low: Number) -> Parse<()> {
        self.cursor.expect("..")?;
        self.emitter.pool.open_set.push(low, self.cursor.number()?);
        Ok(())
    }
}
