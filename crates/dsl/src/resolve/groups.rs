//! Groups: each is declared once, by a well-typed predicate, and placed once.

use super::Resolver;
use crate::diagnostic::Remark;
use crate::suggest::unknown;
use crate::syntax::{Group, Literal, Name, Predicate};
use crate::vocabulary::ValueKind;

impl<'a> Resolver<'a> {
    pub(super) fn declare_groups(&mut self) -> Result<(), Remark> {
        let mut catch_all = None;
        for Group { name, predicate } in self.groups {
            if !self.declared.insert(&name.text) {
                return Err(Remark::new(name.span, format!("group `{}` is declared twice", name.text)));
            }
            self.predicate(predicate)?;
            if let Some(earlier) = catch_all {
                let warning = Remark::new(name.span, format!("group `{}` is always empty", name.text));
                self.warnings.push(warning.help(format!("`{earlier}` comes before it and takes every arc left")));
            } else if matches!(predicate, Predicate::True) {
                catch_all = Some(&name.text);
            }
        }
        Ok(())
    }

    fn predicate(&self, predicate: &Predicate) -> Result<(), Remark> {
        match predicate {
            Predicate::True | Predicate::In(_) => Ok(()),
            Predicate::Not(operand) => self.predicate(operand),
            Predicate::And(operands) | Predicate::Or(operands) => operands.iter().try_for_each(|p| self.predicate(p)),
            Predicate::Compare { attribute, value, value_span, .. } => {
                let (span, complaint) = match (self.vocabulary.attributes.get(attribute)?.kind, value) {
                    (ValueKind::Integer, Literal::Integer(_)) | (ValueKind::Text, Literal::Text(_)) => return Ok(()),
                    (ValueKind::Integer, _) => (*value_span, "must be compared with an integer"),
                    (ValueKind::Text, _) => (*value_span, "must be compared with a quoted string"),
                    (ValueKind::Opaque, _) => (attribute.span, "has no value to compare"),
                };
                Err(Remark::new(span, format!("`{}` {complaint}", attribute.text)))
            }
        }
    }

    pub(super) fn place_group(&mut self, name: &'a Name) -> Result<(), Remark> {
        if !self.declared.contains(name.text.as_str()) {
            return Err(unknown("group", name, self.groups.iter().map(|group| group.name.text.as_str())));
        }
        if !self.placed.insert(&name.text) {
            return Err(Remark::new(name.span, format!("group `{}` is placed twice", name.text))
                .help("an arc can be in only one collection"));
        }
        Ok(())
    }

    pub(super) fn warn_of_unused_groups(&mut self) {
        for Group { name, .. } in self.groups {
            if !self.placed.contains(name.text.as_str()) {
                let warning = Remark::new(name.span, format!("group `{}` is never used", name.text));
                self.warnings
                    .push(warning.help("its arcs are left uncovered; place it in the structure, or remove it"));
            }
        }
    }
}
