//! A position among the tokens, which remembers what could have come there.

use crate::diagnostic::Remark;
use crate::lexer::{Kind, Token};
use crate::suggest::{did_you_mean, nearest, one_of};
use crate::syntax::Name;

/// Bounds the height of the tree, so that no recursion over it can overflow the stack.
const MAX_NESTING: usize = 64;

pub(super) struct Cursor<'a> {
    tokens: Vec<Token<'a>>,
    position: usize,
    depth: usize,
    /// The keywords and symbols looked for in vain at this position.
    tried: Vec<&'static str>,
}

impl<'a> Cursor<'a> {
    pub(super) fn new(tokens: Vec<Token<'a>>) -> Self {
        Self { tokens, position: 0, depth: 0, tried: Vec::new() }
    }

    pub(super) fn peek(&self, ahead: usize) -> Token<'a> {
        self.tokens[(self.position + ahead).min(self.tokens.len() - 1)]
    }

    /// Takes the next token as a name, without its quotes if it has any.
    pub(super) fn take(&mut self) -> Name {
        let token = self.peek(0);
        self.position += 1;
        self.tried.clear();
        Name { text: token.text.trim_matches('"').to_owned(), span: token.span }
    }

    /// Takes the keyword or symbol if it comes next.
    pub(super) fn eat(&mut self, text: &'static str) -> bool {
        let found = self.peek(0).text == text;
        if found {
            self.take();
        } else {
            self.tried.push(text);
        }
        found
    }

    pub(super) fn expect(&mut self, text: &'static str) -> Result<(), Remark> {
        if self.eat(text) { Ok(()) } else { Err(self.unexpected()) }
    }

    pub(super) fn word(&mut self, what: &str) -> Result<Name, Remark> {
        if self.peek(0).kind == Kind::Word { Ok(self.take()) } else { Err(self.expected(what)) }
    }

    /// Words joined by dots.
    pub(super) fn path(&mut self, what: &str) -> Result<Name, Remark> {
        let mut path = self.word(what)?;
        while self.peek(0).text == "." {
            self.take();
            let part = self.word("a name after the dot")?;
            path.text.extend([".", &part.text]);
            path.span.end = part.span.end;
        }
        Ok(path)
    }

    /// One item or more.
    pub(super) fn separated<T>(
        &mut self,
        separator: &'static str,
        item: impl Fn(&mut Self) -> Result<T, Remark>,
    ) -> Result<Vec<T>, Remark> {
        let mut items = vec![item(self)?];
        while self.eat(separator) {
            items.push(item(self)?);
        }
        Ok(items)
    }

    /// Every recursive rule goes through here.
    pub(super) fn nested<T>(&mut self, rule: impl FnOnce(&mut Self) -> Result<T, Remark>) -> Result<T, Remark> {
        if self.depth == MAX_NESTING {
            return Err(Remark::new(self.peek(0).span, format!("this is nested more than {MAX_NESTING} deep")));
        }
        self.depth += 1;
        let result = rule(self);
        self.depth -= 1;
        result
    }

    pub(super) fn finish(&self) -> Result<(), Remark> {
        if self.peek(0).kind == Kind::End { Ok(()) } else { Err(self.expected("the end of the description")) }
    }

    /// The error for a token that is none of those tried.
    pub(super) fn unexpected(&self) -> Remark {
        self.expected(&one_of(&self.tried))
    }

    pub(super) fn expected(&self, what: &str) -> Remark {
        let token = self.peek(0);
        let found = if token.kind == Kind::End { "the end".to_owned() } else { format!("`{}`", token.text) };
        let remark = Remark::new(token.span, format!("expected {what}, found {found}"));
        let keywords: Vec<_> =
            self.tried.iter().copied().filter(|text| text.starts_with(char::is_alphabetic)).collect();
        match nearest(token.text, &keywords) {
            Some(keyword) => remark.help(did_you_mean(keyword)),
            None => remark,
        }
    }
}
