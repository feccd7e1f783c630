//! Reading the attributes of arcs, all as integers.

use std::collections::BTreeMap;
use std::sync::Arc;

use conche_engine::{ArcId, Network};

use crate::Names;
use crate::extension::ReadAttribute;
use crate::names::natural_order;
use crate::vocabulary::Property;

#[derive(Default)]
pub(crate) struct Reader {
    names: Arc<Names>,
    /// The place of each first name in the natural order, from 1. What has no name has 0.
    var_ranks: Vec<i64>,
    source_ranks: Vec<i64>,
    own: Vec<ReadAttribute>,
}

impl Reader {
    pub(crate) fn new(names: Arc<Names>, own: Vec<ReadAttribute>) -> Self {
        Self { names, own, ..Self::default() }
    }

    pub(crate) fn rank_names(&mut self) {
        let mut sorted: Vec<_> = self.names.bearers.keys().collect();
        sorted.sort_by(|a, b| natural_order(a, b));
        let ranks_of = |firsts: &BTreeMap<usize, String>| {
            let mut ranks = vec![0; firsts.last_key_value().map_or(0, |(last, _)| last + 1)];
            for (&index, name) in firsts {
                ranks[index] = sorted.partition_point(|other| natural_order(other, name).is_le()) as i64;
            }
            ranks
        };
        (self.var_ranks, self.source_ranks) =
            (ranks_of(&self.names.first_of_var), ranks_of(&self.names.first_of_source));
    }

    pub(crate) fn read_all(&self, property: Property, arcs: &[ArcId], network: &Network) -> Vec<i64> {
        // Naming the commonest properties takes the choice out of their loops.
        match property {
            Property::Var => arcs.iter().map(|&arc| self.read(Property::Var, arc, network)).collect(),
            Property::Propagator => arcs.iter().map(|&arc| self.read(Property::Propagator, arc, network)).collect(),
            _ => arcs.iter().map(|&arc| self.read(property, arc, network)).collect(),
        }
    }

    #[inline(always)]
    pub(crate) fn read(&self, property: Property, arc: ArcId, network: &Network) -> i64 {
        let (var, propagator) = (|| network.var_of(arc), || network.propagator_of(arc));
        let source = || network.source(propagator()).index();
        let arity = || network.scope(propagator()).len();
        match property {
            Property::Var => var().index() as i64,
            Property::VarName => self.var_ranks.get(var().index()).copied().unwrap_or(0),
            Property::Cardinality => network.store().size(var().view()).try_into().unwrap_or(i64::MAX),
            // A propagator without a source is a constraint of its own.
            Property::Constraint => source().map_or_else(|| !(propagator().index() as i64), |index| index as i64),
            Property::ConstraintName => source().and_then(|index| self.source_ranks.get(index).copied()).unwrap_or(0),
            Property::ConstraintArity => {
                source().and_then(|index| *self.names.arities.get(index)?).unwrap_or_else(arity) as i64
            }
            Property::Propagator => propagator().index() as i64,
            Property::Arity => arity() as i64,
            Property::Priority => network.priority(propagator()) as i64,
            Property::DynamicPriority => network.dynamic_priority(propagator()) as i64,
            Property::Own(index) => self.own[index](arc, network),
        }
    }
}
