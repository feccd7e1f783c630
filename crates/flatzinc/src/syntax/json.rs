//! The items of the JSON form.

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use super::cursor::{Cursor, Parse, invalid, quoted};
use super::emitter::{Context, Emitter, Header};
use super::item::Goal;
use super::pool::{Node, Span};
use super::value::Type;

/// The top-level keys, each of which uses only names from those before it.
const SECTIONS: [&str; 5] = ["variables", "arrays", "constraints", "output", "solve"];

pub(super) struct JsonReader<'s, 'c> {
    pub(super) cursor: Cursor<'s>,
    pub(super) emitter: Emitter<'s, 'c>,
}

/// For each name not yet declared, where the variables whose `rhs` it is begin.
type WaitingAliases<'s> = FxHashMap<Cow<'s, str>, Vec<Cursor<'s>>>;

/// Reads the compiler's key order in one pass. A section that comes too early is skipped and read afterwards.
pub(super) fn read<'s>(cursor: Cursor<'s>, emitter: Emitter<'s, '_>) -> Parse<()> {
    let mut reader = JsonReader { cursor, emitter };
    let mut starts = [None; SECTIONS.len()];
    let mut done = 0;
    reader.object(|reader, key| {
        let Some(section) = SECTIONS.iter().position(|&name| name == key) else {
            return reader.skip_value();
        };
        if starts[section].replace(reader.cursor).is_some() {
            return invalid(reader.cursor.offset(), format!("the key `{key}` appears twice"));
        }
        // The solve item waits until the whole file is known to be well formed.
        if section != done || key == "solve" {
            return reader.skip_value();
        }
        done += 1;
        reader.section(key)
    })?;
    if reader.cursor.peek().is_some() {
        return reader.cursor.expected("the end of the file");
    }
    for (name, start) in SECTIONS.into_iter().zip(starts).skip(done) {
        reader.cursor = required(start, cursor.offset(), name)?;
        reader.section(name)?;
    }
    Ok(())
}

pub(super) fn required<T>(value: Option<T>, offset: usize, key: &str) -> Parse<T> {
    value.map_or_else(|| invalid(offset, format!("this object has no key `{key}`")), Ok)
}

impl<'s> JsonReader<'s, '_> {
    fn section(&mut self, name: &str) -> Parse<()> {
        match name {
            "variables" => self.variables(),
            "arrays" => self.sequence("{", "}", Self::array),
            "constraints" => self.sequence("[", "]", Self::constraint),
            "output" => self.sequence("[", "]", Self::output),
            _ => self.solve(),
        }
    }

    fn variables(&mut self) -> Parse<()> {
        let mut waiting = WaitingAliases::default();
        let mut ready = Vec::new();
        self.sequence("{", "}", |reader| {
            reader.variable(&mut waiting, &mut ready)?;
            let resume = reader.cursor;
            while let Some(alias) = ready.pop() {
                reader.cursor = alias;
                reader.variable(&mut waiting, &mut ready)?;
            }
            reader.cursor = resume;
            Ok(())
        })?;
        match waiting.iter().map(|(target, aliases)| (aliases[0].offset(), target)).min() {
            Some((offset, target)) => {
                invalid(offset, format!("the `rhs` {} does not lead to a declared variable", quoted(target)))
            }
            None => Ok(()),
        }
    }

    /// Declares a variable and moves its aliases to `ready`, unless it must itself wait for its `rhs`.
    fn variable(&mut self, waiting: &mut WaitingAliases<'s>, ready: &mut Vec<Cursor<'s>>) -> Parse<()> {
        let start = self.cursor;
        let mut header = self.header()?;
        let (mut ty, mut value, mut missing) = (None, None, None);
        self.object(|reader, key| {
            match key {
                "type" => ty = Some(reader.variable_type()?),
                "domain" => header.domain = Some(reader.ranges()?),
                "rhs" if reader.cursor.peek() == Some(b'"') => {
                    let target = reader.cursor.string()?;
                    value = reader.emitter.lookup(&target);
                    missing = value.is_none().then_some(target);
                }
                "rhs" => value = Some(reader.value(Context::Model)?),
                _ => reader.header_key(&mut header, key)?,
            }
            Ok(())
        })?;
        if let Some(target) = missing {
            waiting.entry(target).or_default().push(start);
        } else {
            if !waiting.is_empty() {
                ready.extend(waiting.remove(&header.name).unwrap_or_default());
            }
            self.emitter.variable(header, required(ty, start.offset(), "type")?, value)?;
        }
        self.emitter.pool.drop_unkept();
        Ok(())
    }

    fn variable_type(&mut self) -> Parse<Type> {
        let offset = self.cursor.offset();
        let name = self.cursor.string()?;
        let ty = [Type::Int, Type::Bool, Type::Float, Type::IntSet].into_iter().find(|ty| ty.name() == name);
        ty.map_or_else(|| invalid(offset, format!("{} is not a type of variable", quoted(&name))), Ok)
    }

    fn array(&mut self) -> Parse<()> {
        let mut header = self.header()?;
        let mut elements = None;
        self.object(|reader, key| {
            match key {
                "a" => elements = Some(reader.list(Context::Model)?),
                _ => reader.header_key(&mut header, key)?,
            }
            Ok(())
        })?;
        let elements = required(elements, header.offset, "a")?;
        self.emitter.named_value(header, Node::Array(elements)).map(drop)
    }

    fn header(&mut self) -> Parse<Header<'s>> {
        let header = Header { offset: self.cursor.offset(), name: self.cursor.string()?, ..Header::default() };
        self.cursor.expect(":")?;
        Ok(header)
    }

    fn header_key(&mut self, header: &mut Header<'s>, key: &str) -> Parse<()> {
        match key {
            "introduced" => header.introduced = self.boolean()?,
            "defined" => header.defined = self.boolean()?,
            "ann" => header.annotations = self.annotations()?,
            _ => self.skip_value()?,
        }
        Ok(())
    }

    fn constraint(&mut self) -> Parse<()> {
        let offset = self.cursor.offset();
        let (mut name, mut args) = (None, None);
        let first_annotation = self.emitter.pool.open.len();
        self.object(|reader, key| {
            match key {
                "id" => name = Some(reader.cursor.string()?),
                "args" => args = Some(reader.list(Context::Model)?),
                "ann" => reader.push_annotations()?,
                "defines" => reader.push_defines_var()?,
                _ => reader.skip_value()?,
            }
            Ok(())
        })?;
        let annotations = self.emitter.pool.close_list(first_annotation);
        self.emitter.constraint(
            offset,
            &required(name, offset, "id")?,
            required(args, offset, "args")?,
            annotations,
        )?;
        self.emitter.pool.drop_unkept();
        Ok(())
    }

    fn push_defines_var(&mut self) -> Parse<()> {
        let defined = self.value(Context::Annotation)?;
        let pool = &mut self.emitter.pool;
        pool.open.push(defined);
        let args = pool.close_list(pool.open.len() - 1);
        let annotation = pool.annotation("defines_var".into(), args);
        pool.open.push(annotation);
        Ok(())
    }

    fn output(&mut self) -> Parse<()> {
        let offset = self.cursor.offset();
        let name = self.cursor.string()?;
        self.emitter.output(offset, &name, self.emitter.resolve(offset, &name)?, None)
    }

    fn solve(&mut self) -> Parse<()> {
        let offset = self.cursor.offset();
        let (mut method, mut objective, mut annotations) = (None, None, Span::default());
        self.object(|reader, key| {
            match key {
                "method" => method = Some(reader.cursor.string()?),
                "objective" => objective = Some(reader.value(Context::Model)?),
                "ann" => annotations = reader.annotations()?,
                _ => reader.skip_value()?,
            }
            Ok(())
        })?;
        let goal = match &*required(method, offset, "method")? {
            "satisfy" => Goal::Satisfy,
            "minimize" => Goal::Minimize(required(objective, offset, "objective")?),
            "maximize" => Goal::Maximize(required(objective, offset, "objective")?),
            other => return invalid(offset, format!("{} is not `satisfy`, `minimize` or `maximize`", quoted(other))),
        };
        self.emitter.solve(offset, goal, annotations)
    }
}
