//! What each constraint on a graph means, as a test on values in linear time.

use std::sync::Arc;

use super::graph::{Subgraph, Topology};

impl Subgraph<i64> {
    pub(super) fn is(&self, topology: &Topology<i64>) -> bool {
        let edges: Vec<_> = self.chosen(&self.ends).collect();
        let weighs = |(weights, total): &(Arc<[i64]>, i64)| {
            self.chosen(weights).map(i128::from).sum::<i128>() == i128::from(*total)
        };
        if edges.iter().any(|&(a, b)| self.nodes[a] <= 0 || self.nodes[b] <= 0) || !self.weight.iter().all(weighs) {
            return false;
        }
        let mut next = vec![Vec::new(); self.nodes.len()];
        for &(a, b) in &edges {
            next[a].push(b);
            if !self.is_directed {
                next[b].push(a);
            }
        }
        let nodes: Vec<usize> = (0..next.len()).filter(|&node| self.nodes[node] > 0).collect();
        let spans = |root: Option<i64>| {
            // If any node reaches all, then so does the last from which a search had to start.
            let root = root.or_else(|| starts(&next, &nodes).last().map(|&node| node as i64));
            let root = nodes.iter().find(|&&node| Some(node as i64) == root);
            root.is_some_and(|&root| starts(&next, &[&[root], &nodes[..]].concat()).len() == 1)
        };
        let is_tree = |root| edges.len() + 1 == nodes.len() && spans(root);
        match *topology {
            Topology::Any => true,
            Topology::Acyclic if self.is_directed => has_topological_order(&next),
            Topology::Acyclic => edges.len() + starts(&next, &nodes).len() == nodes.len(),
            Topology::Connected { root } => spans(root),
            Topology::Tree { root } => is_tree(root),
            Topology::Path { source, target } => {
                let has_parent = |node: usize| !self.is_directed && node as i64 != source;
                let children = |node: usize| next[node].len() - usize::from(has_parent(node));
                is_tree(Some(source)) && nodes.iter().all(|&node| children(node) == usize::from(node as i64 != target))
            }
        }
    }

    fn chosen<T: Copy>(&self, of_edges: &[T]) -> impl Iterator<Item = T> {
        of_edges.iter().zip(&self.edges).filter(|&(_, &edge)| edge > 0).map(|(&item, _)| item)
    }
}

/// Those of `nodes` that no earlier one reaches.
fn starts(next: &[Vec<usize>], nodes: &[usize]) -> Vec<usize> {
    let (mut seen, mut starts) = (vec![false; next.len()], Vec::new());
    for &start in nodes {
        if !seen[start] {
            starts.push(start);
        }
        let mut waiting = vec![start];
        while let Some(node) = waiting.pop() {
            if !std::mem::replace(&mut seen[node], true) {
                waiting.extend(&next[node]);
            }
        }
    }
    starts
}

fn has_topological_order(next: &[Vec<usize>]) -> bool {
    let mut entering = vec![0; next.len()];
    next.iter().flatten().for_each(|&node| entering[node] += 1);
    let mut free: Vec<usize> = (0..next.len()).filter(|&node| entering[node] == 0).collect();
    while let Some(node) = free.pop() {
        for &successor in &next[node] {
            entering[successor] -= 1;
            if entering[successor] == 0 {
                free.push(successor);
            }
        }
    }
    entering.iter().all(|&count| count == 0)
}
