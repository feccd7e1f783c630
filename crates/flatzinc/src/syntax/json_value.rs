//! The literals, names and annotations of the JSON form.

use super::cursor::{Parse, invalid};
use super::emitter::Context;
use super::json::JsonReader;
use super::number::Number;
use super::pool::{Node, Span};

impl JsonReader<'_, '_> {
    /// Calls `element` at each element between the brackets.
    #[inline(always)]
    pub(super) fn sequence(
        &mut self,
        open: &str,
        close: &str,
        mut element: impl FnMut(&mut Self) -> Parse<()>,
    ) -> Parse<()> {
        self.cursor.open(open)?;
        let mut first = true;
        while self.cursor.next_element(close, &mut first)? {
            element(self)?;
        }
        Ok(())
    }

    /// Calls `member` with each key, the cursor being on its value.
    pub(super) fn object(&mut self, mut member: impl FnMut(&mut Self, &str) -> Parse<()>) -> Parse<()> {
        self.sequence("{", "}", |reader| {
            let key = reader.cursor.string()?;
            reader.cursor.expect(":")?;
            member(reader, &key)
        })
    }

    pub(super) fn skip_value(&mut self) -> Parse<()> {
        match self.cursor.peek() {
            Some(b'{') => self.object(|reader, _| reader.skip_value()),
            Some(b'[') => self.sequence("[", "]", Self::skip_value),
            Some(b'"') => self.cursor.string().map(drop),
            Some(b'n') => self.cursor.expect_keyword("null"),
            _ => self.value(Context::Model).map(drop),
        }
    }

    pub(super) fn value(&mut self, context: Context) -> Parse<Node> {
        let offset = self.cursor.offset();
        match self.cursor.peek() {
            Some(b'"') => {
                let name = self.cursor.string()?;
                match context {
                    Context::Model => self.emitter.resolve(offset, &name),
                    Context::Annotation => Ok(self.emitter.resolve_or_atom(name)),
                }
            }
            Some(b'0'..=b'9' | b'-' | b'i') => self.cursor.number().map(Node::from),
            Some(b't' | b'f') => self.boolean().map(Node::Bool),
            Some(b'[') => self.list(context).map(Node::Array),
            Some(b'{') => self.object_value(context),
            _ => self.cursor.expected("a value"),
        }
    }

    pub(super) fn list(&mut self, context: Context) -> Parse<Span> {
        let first = self.emitter.pool.open.len();
        self.sequence("[", "]", |reader| reader.value(context).map(|element| reader.emitter.pool.open.push(element)))?;
        Ok(self.emitter.pool.close_list(first))
    }

    /// Reads a set, a string, or an annotation with arguments.
    fn object_value(&mut self, context: Context) -> Parse<Node> {
        let offset = self.cursor.offset();
        let (mut literal, mut name, mut args) = (None, None, Span::default());
        self.object(|reader, key| {
            match key {
                "set" => literal = Some(reader.ranges()?),
                "string" => literal = Some(reader.emitter.pool.string(reader.cursor.string()?)),
                "id" => name = Some(reader.cursor.string()?),
                "args" => args = reader.list(Context::Annotation)?,
                _ => reader.skip_value()?,
            }
            Ok(())
        })?;
        match (literal, name, context) {
            (Some(literal), None, _) => Ok(literal),
            (None, Some(name), Context::Annotation) => Ok(self.emitter.pool.annotation(name, args)),
            _ => invalid(offset, "expected a value, found an object that is neither a `set` nor a `string`"),
        }
    }

    pub(super) fn boolean(&mut self) -> Parse<bool> {
        if self.cursor.eat_keyword("true") {
            Ok(true)
        } else if self.cursor.eat_keyword("false") {
            Ok(false)
        } else {
            self.cursor.expected("`true` or `false`")
        }
    }

    /// Reads a set written as `[[low, high], ...]`.
    pub(super) fn ranges(&mut self) -> Parse<Node> {
        self.sequence("[", "]", |reader| {
            reader.cursor.expect("[")?;
            let low = reader.bound()?;
            reader.cursor.expect(",")?;
            let high = reader.bound()?;
            reader.emitter.pool.open_set.push(low, high);
            reader.cursor.expect("]")
        })?;
        Ok(self.emitter.pool.close_set(false))
    }

    fn bound(&mut self) -> Parse<Number> {
        match self.cursor.peek() {
            Some(b't' | b'f') => Ok(Number::Int(self.boolean()?.into())),
            _ => self.cursor.number(),
        }
    }

    pub(super) fn annotations(&mut self) -> Parse<Span> {
        let first = self.emitter.pool.open.len();
        self.push_annotations()?;
        Ok(self.emitter.pool.close_list(first))
    }

    /// Adds the elements of an `ann` list to the open list.
    pub(super) fn push_annotations(&mut self) -> Parse<()> {
        self.sequence("[", "]", |reader| {
            let annotation = match reader.cursor.peek() {
                Some(b'"') => reader.emitter.pool.annotation(reader.cursor.string()?, Span::default()),
                _ => reader.value(Context::Annotation)?,
            };
            reader.emitter.pool.open.push(annotation);
            Ok(())
        })
    }
}
