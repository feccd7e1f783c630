//! Subtour cuts (Dantzig, Fulkerson and Johnson) and capacity cuts for a circuit, or for routes from a depot.
//!
//! The circuit must leave any set `S` of nodes that it visits but does not stay in. Each node has one arc out, so the
//! arcs within `S` add up to at most `|S| - 1`. If the nodes of `S` have demands, `ceil(demand / capacity)` paths are
//! needed in place of 1. The sets tried are those that arise when nodes are merged along the heaviest arcs, and then
//! those of the minimum-cut algorithm of Stoer and Wagner.

use super::{Round, TOLERANCE};
use crate::row::Draft;
use crate::structure::Circuit;

/// The minimum cut takes cubic time, so it is only sought among this many groups of nodes.
const MOST_GROUPS: usize = 250;
const LEAST_VIOLATION: f64 = 0.02;
const MOST_CUTS: usize = 100;

struct Separator<'a, 'b> {
    round: &'a mut Round<'b>,
    circuit: &'a Circuit,
    /// The arcs between two nodes that the point uses, each with its value, the heaviest first.
    support: Vec<(usize, usize, f64)>,
    /// The value of each node's loop, and the place of that arc.
    loops: Vec<(f64, Option<usize>)>,
    found: usize,
}

pub(super) fn separate(round: &mut Round<'_>, circuit: &Circuit) {
    let (mut support, mut loops) = (Vec::new(), vec![(0.0, None); circuit.nodes]);
    for (place, arc) in circuit.arcs.iter().enumerate() {
        let value = arc.is_used.value(round.point);
        if arc.tail == arc.head {
            loops[arc.tail] = (value, Some(place));
        } else if value > TOLERANCE {
            support.push((arc.tail, arc.head, value));
        }
    }
    round.work += circuit.arcs.len() as u64;
    support.sort_by(|a, b| b.2.total_cmp(&a.2));
    let mut separator = Separator { round, circuit, support, loops, found: 0 };
    separator.merge_along_arcs(|_| true);
    if separator.found == 0 {
        separator.minimum_cuts();
    }
    if let Some(loads) = &circuit.loads {
        separator.merge_along_arcs(|node| loads.demands[node].is_some());
        separator.grow_from_each_node(|node| loads.demands[node].is_some());
    }
}

/// Groups of nodes that can be joined.
struct Groups {
    group_of: Vec<usize>,
    members: Vec<Vec<usize>>,
}

impl Groups {
    fn new(nodes: usize) -> Self {
        Self { group_of: (0..nodes).collect(), members: (0..nodes).map(|node| vec![node]).collect() }
    }

    /// Joins the groups of two nodes and returns the new one, unless they are in the same.
    fn join(&mut self, a: usize, b: usize) -> Option<&[usize]> {
        let (a, b) = (self.group_of[a], self.group_of[b]);
        let (large, small) = if self.members[a].len() >= self.members[b].len() { (a, b) } else { (b, a) };
        (large != small).then(|| {
            let moved = std::mem::take(&mut self.members[small]);
            moved.iter().for_each(|&node| self.group_of[node] = large);
            self.members[large].extend(moved);
            &self.members[large][..]
        })
    }
}

impl Separator<'_, '_> {
    fn merge_along_arcs(&mut self, is_allowed: impl Fn(usize) -> bool) {
        let mut groups = Groups::new(self.circuit.nodes);
        for place in 0..self.support.len() {
            let (tail, head, _) = self.support[place];
            if is_allowed(tail)
                && is_allowed(head)
                && let Some(set) = groups.join(tail, head)
            {
                self.try_set(set);
            }
        }
    }

    /// Grows a set from each node, by the neighbour that is most strongly tied to it, up to the first cut.
    fn grow_from_each_node(&mut self, is_allowed: impl Fn(usize) -> bool) {
        let nodes = self.circuit.nodes;
        for seed in (0..nodes).filter(|&node| is_allowed(node) && nodes <= MOST_GROUPS) {
            let (mut set, mut ties, mut newest) = (Vec::new(), vec![0.0; nodes], Some(seed));
            while let Some(node) = newest.filter(|_| 2 * set.len() <= nodes) {
                set.push(node);
                ties[node] = f64::NEG_INFINITY;
                for &(tail, head, value) in self.support.iter().filter(|arc| arc.0 == node || arc.1 == node) {
                    ties[tail + head - node] += value;
                }
                let neighbours = (0..nodes).filter(|&other| is_allowed(other) && ties[other] > 0.0);
                newest = neighbours.max_by(|&a, &b| ties[a].total_cmp(&ties[b])).filter(|_| !self.try_set(&set));
            }
        }
    }

    fn minimum_cuts(&mut self) {
        // No violated cut need separate two nodes that the point joins fully.
        let mut groups = Groups::new(self.circuit.nodes);
        self.support.iter().take_while(|arc| arc.2 > 1.0 - TOLERANCE).for_each(|arc| _ = groups.join(arc.0, arc.1));
        let is_visited = |members: &[usize]| members.iter().any(|&node| self.loops[node].0 < 1.0 - TOLERANCE);
        let mut sets: Vec<Vec<usize>> = groups.members.into_iter().filter(|members| is_visited(members)).collect();
        if sets.len() > MOST_GROUPS {
            return;
        }
        let (count, mut place_of) = (sets.len(), vec![None; self.circuit.nodes]);
        sets.iter().enumerate().for_each(|(place, set)| set.iter().for_each(|&node| place_of[node] = Some(place)));
        let mut weights = vec![vec![0.0; count]; count];
        for (a, b, value) in self.support.iter().filter_map(|arc| Some((place_of[arc.0]?, place_of[arc.1]?, arc.2))) {
            weights[a][b] += value;
            weights[b][a] += value;
        }
        self.round.work += count.pow(3) as u64 / 2;
        let mut alive: Vec<usize> = (0..count).collect();
        while alive.len() > 1 {
            // Order the sets by how strongly each is tied to those before it. The last is cut off most cheaply.
            let mut ties = vec![0.0_f64; count];
            for place in 0..alive.len() {
                let next = (place..alive.len()).max_by(|&a, &b| ties[alive[a]].total_cmp(&ties[alive[b]]));
                alive.swap(place, next.unwrap_or(place));
                alive[place + 1..].iter().for_each(|&other| ties[other] += weights[alive[place]][other]);
            }
            let (last, before) = (alive[alive.len() - 1], alive[alive.len() - 2]);
            let merged = std::mem::take(&mut sets[last]);
            if ties[last] < 2.0 - 2.0 * LEAST_VIOLATION {
                self.try_set(&merged);
            }
            alive.pop();
            sets[before].extend(merged);
            for &other in &alive {
                weights[before][other] += weights[last][other];
                weights[other][before] = weights[before][other];
            }
        }
    }

    /// How many paths the nodes of `set` need. It is 1 unless all have demands and every node is visited.
    fn paths_needed(&self, set: &[usize]) -> i128 {
        let loads = self.circuit.loads.as_ref().filter(|_| self.loops.iter().all(|it| it.1.is_none()));
        let needed = loads.and_then(|loads| {
            let demand = set.iter().map(|&node| loads.demands[node].map(i128::from)).sum::<Option<i128>>()?;
            Some((demand + i128::from(loads.capacity) - 1) / i128::from(loads.capacity))
        });
        needed.unwrap_or(1).max(1)
    }

    /// Offers the cut of `set` if the point breaks it, and tells whether it did.
    fn try_set(&mut self, set: &[usize]) -> bool {
        let nodes = self.circuit.nodes;
        let mut is_inside = vec![false; nodes];
        set.iter().for_each(|&node| is_inside[node] = true);
        if self.circuit.has_depot && is_inside[0] {
            return self.try_set(&(0..nodes).filter(|&node| !is_inside[node]).collect::<Vec<_>>());
        }
        self.round.work += (2 * nodes + self.support.len()) as u64;
        // The circuit crosses over if it visits a node on each side, so the nodes that are most visited stand for them.
        let most_visited = |side: bool| {
            (0..nodes)
                .filter(|&node| is_inside[node] == side)
                .map(|node| self.loops[node])
                .min_by(|a, b| a.0.total_cmp(&b.0))
        };
        let (Some(inner), Some(outer)) = (most_visited(true), most_visited(false)) else { return false };
        let leaving: f64 =
            self.support.iter().filter(|arc| is_inside[arc.0] && !is_inside[arc.1]).map(|arc| arc.2).sum();
        let needed = self.paths_needed(set);
        if self.found >= MOST_CUTS || leaving + inner.0 + outer.0 > needed as f64 - LEAST_VIOLATION {
            return false;
        }
        // As many arcs enter as leave, so the cut can be written on the smaller side, if that has no depot.
        let (side, size) = if 2 * set.len() <= nodes || self.circuit.has_depot {
            (true, set.len())
        } else {
            (false, nodes - set.len())
        };
        let mut cut = Draft::default();
        cut.add_constant(1, needed - size as i128);
        let within = self.circuit.arcs.iter().filter(|arc| is_inside[arc.tail] == side && is_inside[arc.head] == side);
        within.for_each(|arc| cut.add(1, arc.is_used));
        [inner.1, outer.1].into_iter().flatten().for_each(|place| cut.add(-1, self.circuit.arcs[place].is_used));
        self.round.work += self.circuit.arcs.len() as u64;
        let is_kept = self.round.offer(cut);
        self.found += usize::from(is_kept);
        is_kept
    }
}
