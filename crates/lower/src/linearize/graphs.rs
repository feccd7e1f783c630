//! The rows of a constraint on a graph: degrees, the count of edges, and the weight.

use conche_model::Topology;
use conche_model::constraints::Subgraph;
use conche_relax::{Sum, Tier};

use super::{Arg, Rows};

impl Rows<'_> {
    pub(super) fn graph(&mut self, graph: &Subgraph<Arg>, topology: &Topology<Arg>) -> Option<()> {
        let chosen = |xs: &[Arg]| xs.iter().map(|x| x.is_positive().map(Sum::from)).collect::<Option<Vec<_>>>();
        let (nodes, edges) = (chosen(&graph.nodes)?, chosen(&graph.edges)?);
        if let Some((weights, total)) = &graph.weight {
            let weight: Sum = edges.iter().zip(weights.iter()).map(|(edge, &weight)| edge.clone() * weight).sum();
            self.equal(weight, total.sum(), Tier::Core);
        }
        for (edge, &(tail, head)) in edges.iter().zip(graph.ends.iter()) {
            self.at_most(edge, &nodes[tail], Tier::Lazy);
            self.at_most(edge, &nodes[head], Tier::Lazy);
        }
        let (root, target, is_tree) = match topology {
            Topology::Connected { root } => (root.as_ref(), None, false),
            Topology::Tree { root } => (root.as_ref(), None, true),
            Topology::Path { source, target } => (Some(source), Some(target), true),
            Topology::Any | Topology::Acyclic => return Some(()),
        };
        let [node_count, edge_count] = [&nodes, &edges].map(|all| all.iter().cloned().sum::<Sum>());
        self.at_most(&node_count, edge_count.clone() + 1, Tier::Core);
        if is_tree {
            self.at_most(edge_count + 1, node_count, Tier::Core);
        }

        // Each node but the root has a parent in a tree that spans the subgraph.
        let (mut entering, mut leaving) = (vec![Vec::new(); nodes.len()], vec![Vec::new(); nodes.len()]);
        for (edge, &(tail, head)) in edges.iter().zip(graph.ends.iter()).filter(|(_, (tail, head))| tail != head) {
            let mut forwards = edge.clone();
            if !graph.is_directed {
                let backwards = self.program.auxiliary();
                self.at_most(&backwards, edge, Tier::Core);
                forwards = forwards - &backwards;
                entering[tail].push(backwards.clone());
                leaving[head].push(backwards);
            }
            entering[head].push(forwards.clone());
            leaving[tail].push(forwards);
        }
        for (place, ((node, entering), leaving)) in (0..).zip(nodes.iter().zip(entering).zip(leaving)) {
            let (entering, leaving): (Sum, Sum) = (entering.into_iter().sum(), leaving.into_iter().sum());
            match root {
                Some(root) if is_tree => self.equal(entering + root.equals(place)?, node, Tier::Core),
                Some(root) => self.at_most(node, entering + root.equals(place)?, Tier::Core),
                None if is_tree => self.at_most(entering, node, Tier::Core),
                None => {}
            }
            if let Some(target) = target {
                self.equal(leaving + target.equals(place)?, node, Tier::Core);
            }
        }
        Some(())
    }
}
