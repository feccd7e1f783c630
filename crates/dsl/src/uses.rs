//! What a description asks of a model, so that nothing else is prepared.

use crate::syntax::{Aggregate, Contents, Element, Key, Measure, Name, Predicate, Structure, Tree};
use crate::vocabulary::{Property, Vocabulary};

#[derive(Clone, Debug, Default)]
pub(crate) struct Uses {
    pub(crate) names: bool,
    /// The names within every `in(...)`.
    pub(crate) members: Vec<Name>,
    /// Whether a key or an `each` orders names.
    pub(crate) name_order: bool,
    /// Whether a key counts the arcs of a propagator, or tells them apart.
    pub(crate) single_arcs: bool,
}

impl Uses {
    pub(crate) fn of(tree: &Tree, vocabulary: &Vocabulary) -> Self {
        let mut uses = Self::default();
        tree.groups.iter().for_each(|group| uses.predicate(&group.predicate, vocabulary));
        uses.structure(&tree.top, vocabulary);
        uses.names |= uses.name_order || !uses.members.is_empty();
        uses
    }

    fn predicate(&mut self, predicate: &Predicate, vocabulary: &Vocabulary) {
        match predicate {
            Predicate::True => {}
            Predicate::In(names) => self.members.extend_from_slice(names),
            Predicate::Compare { attribute, .. } => {
                let property = vocabulary.attributes.known(attribute).property.compared();
                self.names |= property.is_name() || property == Property::ConstraintArity;
            }
            Predicate::Not(operand) => self.predicate(operand, vocabulary),
            Predicate::And(operands) | Predicate::Or(operands) => {
                operands.iter().for_each(|operand| self.predicate(operand, vocabulary));
            }
        }
    }

    fn structure(&mut self, structure: &Structure, vocabulary: &Vocabulary) {
        self.key(structure.key.as_ref(), vocabulary);
        match &structure.contents {
            Contents::Listed(elements) => elements.iter().for_each(|element| match element {
                Element::Group { key, .. } => self.key(key.as_ref(), vocabulary),
                Element::Structure(inner) => self.structure(inner, vocabulary),
            }),
            Contents::Split { each, .. } => {
                for each in std::iter::successors(Some(&**each), |each| each.inner.as_deref()) {
                    self.order_by(vocabulary.attributes.known(&each.attribute).property);
                    self.key(each.key.as_ref(), vocabulary);
                }
            }
        }
    }

    fn key(&mut self, key: Option<&Key>, vocabulary: &Vocabulary) {
        let Some(key) = key else { return };
        self.single_arcs |= key.aggregates.contains(&Aggregate::Sum);
        match &key.measure {
            Measure::Size => self.single_arcs = true,
            Measure::Attribute(name) => {
                let property = vocabulary.attributes.known(name).property.compared();
                self.single_arcs |= matches!(property, Property::VarName | Property::Cardinality | Property::Own(_));
                self.order_by(property);
            }
        }
    }

    fn order_by(&mut self, property: Property) {
        self.name_order |= property.is_name();
        self.names |= property == Property::ConstraintArity;
    }
}
