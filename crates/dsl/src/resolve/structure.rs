//! Structures: collections go with their iterators, splits are useful, and the top level reaches a fixpoint.

use super::Resolver;
use super::keys::Item;
use crate::diagnostic::Remark;
use crate::suggest::{did_you_mean, one_of};
use crate::syntax::{Collection, Contents, Each, Element, Structure};
use crate::vocabulary::CollectionKind;

impl<'a> Resolver<'a> {
    pub(super) fn top_level(&mut self, top: &'a Structure) -> Result<(), Remark> {
        self.structure(top)?;
        let iterators = &self.vocabulary.iterators;
        let name = &top.collection.iterator;
        let iterator = iterators.get(name)?;
        if !iterator.exhaustive {
            let complete = iterators.names_where(|other| other.exhaustive && other.sweeps == iterator.sweeps);
            let warning = Remark::new(name.span, "the top level may stop before the fixpoint");
            self.warnings.push(warning.help(format!("{} goes on until nothing is left", one_of(&complete))));
        }
        if let Some(key) = &top.key {
            self.key(key, top.height())?;
            let warning = Remark::new(key.span, "a key on the top level has no effect");
            self.warnings.push(warning.help("to rank the items, put the key inside the braces"));
        }
        Ok(())
    }

    fn structure(&mut self, structure: &'a Structure) -> Result<(), Remark> {
        let parent = &structure.collection;
        self.collection(parent)?;
        match &structure.contents {
            Contents::Listed(elements) => {
                for element in elements {
                    match element {
                        Element::Group { name, .. } => self.place_group(name)?,
                        Element::Structure(inner) => self.structure(inner)?,
                    }
                }
                self.ranking(parent, &elements.iter().map(Item::listed).collect::<Vec<_>>())
            }
            Contents::Split { group, each } => {
                self.place_group(group)?;
                self.each(each, parent, &mut Vec::new())
            }
        }
    }

    fn each(&mut self, each: &'a Each, parent: &Collection, split_by: &mut Vec<&'a str>) -> Result<(), Remark> {
        let attribute = &each.attribute;
        self.vocabulary.attributes.get(attribute)?;
        if split_by.contains(&attribute.text.as_str()) {
            let warning = Remark::new(attribute.span, format!("these arcs are already split by `{}`", attribute.text));
            self.warnings.push(warning.help("this level always makes a single collection"));
        }
        split_by.push(&attribute.text);
        let kind = self.collection(&each.collection)?;
        if let Some(inner) = &each.inner {
            self.each(inner, &each.collection, split_by)?;
        }
        self.ranking(parent, &[Item::split(each, kind)?])
    }

    fn collection(&self, Collection { reversal, kind, iterator }: &Collection) -> Result<CollectionKind, Remark> {
        let meaning = self.vocabulary.collections.get(kind)?;
        if let Some(word) = reversal.as_ref().filter(|word| meaning.reversal != Some(&word.text)) {
            let error = Remark::new(word.span, format!("`{}` does not apply to `{}`", word.text, kind.text));
            return Err(error.help(meaning.reversal.map_or("its order cannot be reversed".to_owned(), did_you_mean)));
        }
        let iterators = &self.vocabulary.iterators;
        if iterators.get(iterator)?.sweeps && !meaning.sweepable {
            return Err(Remark::new(iterator.span, format!("`{}` does not apply to `{}`", iterator.text, kind.text))
                .help(format!("expected {}", one_of(&iterators.names_where(|other| !other.sweeps)))));
        }
        Ok(meaning)
    }
}
