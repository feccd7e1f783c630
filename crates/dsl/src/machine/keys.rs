//! The keys of items.

use conche_engine::Network;

use super::{Item, Machine, NONE};
use crate::syntax::Aggregate;
use crate::vocabulary::Property;

pub(crate) struct Formula {
    pub(crate) aggregates: Vec<Aggregate>,
    /// Nothing stands for `size`.
    pub(crate) property: Option<Property>,
}

impl Machine {
    /// The key of an item, or 0 if it has none.
    pub(crate) fn key(&self, item: Item, network: &Network) -> i64 {
        let Some(formula) = self.formulas.get(item.formula as usize) else { return 0 };
        self.evaluate(item, &formula.aggregates, formula.property, network)
    }

    fn evaluate(&self, item: Item, aggregates: &[Aggregate], property: Option<Property>, network: &Network) -> i64 {
        let Some(node) = self.nodes.get(item.node as usize) else {
            return property.map_or(1, |property| self.reader.read(property, item.arc, network));
        };
        let (aggregate, deeper) = match (aggregates.split_first(), property, node.bucket) {
            (None, None, _) => return self.len(item.node) as i64,
            (_, Some(property), Some((split_by, value))) if property == split_by => return value,
            (None | Some((Aggregate::Any, [])), Some(property), None) => {
                return self.reader.read(property, item.arc, network);
            }
            (None, ..) => (Aggregate::Any, aggregates),
            (Some((&aggregate, deeper)), ..) => (aggregate, deeper),
        };
        let belongs = |&member: &u32| node.bucket.is_none() || self.holds(item.node, member);
        let members = (node.first..node.end).filter(belongs).map(|member| self.items[member as usize]);
        let mut values = members.map(|member| self.evaluate(member, deeper, property, network));
        let value = match aggregate {
            Aggregate::Any => values.next(),
            Aggregate::Min => values.min(),
            Aggregate::Max => values.max(),
            Aggregate::Sum => values.reduce(i64::saturating_add),
        };
        value.unwrap_or(0)
    }

    /// Reads again the keys of the waiting items that `item` is part of.
    pub(super) fn update_keys(&mut self, mut item: u32, network: &Network) {
        while item != NONE {
            let entry = self.items[item as usize];
            let node = &self.nodes[entry.home as usize];
            if node.is_keyed && self.waiting.contains(item) {
                let key = self.key(entry, network);
                self.boxes[node.extra as usize].update((item - node.first) as usize, key ^ node.key_flip());
            }
            item = node.item;
        }
    }
}
