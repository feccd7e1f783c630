//! From a description and a network to a [`Machine`]. Every arc ends up in exactly one collection.

mod groups;
mod layout;
mod plan;
mod split;

use std::collections::HashMap;
use std::sync::Arc;

use conche_engine::{ArcId, Network};

use self::groups::Judge;
pub(crate) use self::groups::check_names;
use self::plan::Shape;
use crate::diagnostic::Remark;
use crate::machine::{Item, Machine, NONE, Reader};
use crate::syntax::{Contents, Element, Structure};
use crate::{Description, Names};

pub(crate) struct Compiled {
    pub(crate) machine: Machine,
    pub(crate) warnings: Vec<Remark>,
    pub(crate) uncovered: Option<Remark>,
}

struct Compiler<'a> {
    description: &'a Description,
    network: &'a Network,
    machine: Machine,
    /// The groups that have not been placed yet.
    groups: HashMap<&'a str, Vec<ArcId>>,
    /// The items of the collections under construction, the innermost last.
    pending: Vec<Item>,
    /// Arcs that share the item of another, each with that one.
    merged: Vec<(ArcId, ArcId)>,
    placed_arcs: usize,
    warnings: Vec<Remark>,
}

pub(crate) fn compile(description: &Description, names: &Arc<Names>, network: &Network) -> Compiled {
    let Description { tree, language, uses, .. } = description;
    let mut machine = Machine::default();
    machine.reader = Reader::new(Arc::clone(names), language.attributes.iter().map(|own| Arc::clone(&own.0)).collect());
    if uses.name_order {
        machine.reader.rank_names();
    }
    machine.quotas.clone_from(&language.quotas);
    machine.items.reserve(network.arcs().len());
    machine.item_of_arc = vec![NONE; network.arcs().len()];

    let judge = Judge { vocabulary: &language.vocabulary, names, reader: &machine.reader, network };
    let (mut left, mut groups, mut warnings) = (Vec::from_iter(network.arcs()), HashMap::new(), Vec::new());
    for group in &tree.groups {
        let arcs = judge.take(&group.predicate, &mut left);
        if arcs.is_empty() {
            warnings
                .push(Remark::new(group.name.span, format!("group `{}` has no arc in this model", group.name.text)));
        }
        groups.insert(group.name.text.as_str(), arcs);
    }

    let (pending, merged) = Default::default();
    Compiler { description, network, machine, groups, pending, merged, placed_arcs: 0, warnings }.finish(left)
}

impl Compiler<'_> {
    fn finish(mut self, mut uncovered: Vec<ArcId>) -> Compiled {
        let structure = &self.description.tree.top;
        let mut top = self.structure(structure);
        uncovered.extend(self.groups.drain().flat_map(|(_, arcs)| arcs));
        uncovered.sort_unstable();
        let remark = (!uncovered.is_empty()).then(|| {
            let message = format!("the structure leaves out {} of {} arcs", uncovered.len(), self.network.arcs().len());
            Remark::new(structure.collection.kind.span, message)
                .help("they wait in a last queue; to choose their place, end the groups with `Rest: true;`")
        });
        if remark.is_some() {
            self.pending.extend(top);
            let start = self.pending.len();
            self.push_arcs(&uncovered, NONE);
            let last = self.close(Shape::LAST_QUEUE, start, NONE);
            self.pending.extend(last);
            top = self.close(self.shape(&structure.collection).around_top(), 0, NONE);
        }

        let mut machine = self.machine;
        for (arc, representative) in self.merged {
            machine.item_of_arc[arc.index()] = machine.item_of_arc[representative.index()];
        }
        match top {
            Some(top) => machine.set_top(top.node),
            None => machine = Machine::idle(),
        }
        self.warnings.sort_by_key(|warning| warning.span.start);
        Compiled { machine, warnings: self.warnings, uncovered: remark }
    }

    /// Lays out a structure, unless it has no arc.
    fn structure(&mut self, structure: &Structure) -> Option<Item> {
        let (start, placed_before) = (self.pending.len(), self.placed_arcs);
        let (shape, formula) = (self.shape(&structure.collection), self.formula(structure.key.as_ref()));
        let item = match &structure.contents {
            Contents::Listed(elements) => {
                elements.iter().for_each(|element| self.element(element));
                self.close(shape, start, formula)
            }
            Contents::Split { group, each } => {
                let (mut arcs, levels) = (self.take_group(&group.text), self.levels(each));
                self.collection(shape, &levels, &mut arcs, formula)
            }
        };
        if let Some(amount) = ["no arc", "only one arc"].get(self.placed_arcs - placed_before) {
            let message = format!("this `{}` has {amount} in this model", structure.collection.kind.text);
            self.warnings.push(Remark::new(structure.collection.kind.span, message));
        }
        item
    }

    fn element(&mut self, element: &Element) {
        match element {
            Element::Group { name, key } => {
                let (arcs, formula) = (self.take_group(&name.text), self.formula(key.as_ref()));
                self.push_arcs(&arcs, formula);
            }
            Element::Structure(structure) => {
                let item = self.structure(structure);
                self.pending.extend(item);
            }
        }
    }

    fn take_group(&mut self, name: &str) -> Vec<ArcId> {
        let arcs = self.groups.remove(name).expect("a group is declared, and placed once");
        self.placed_arcs += arcs.len();
        arcs
    }
}
