use conche_constraints::graph::{self, Subgraph};
use conche_engine::{BoolView, Engine, IntView, Poster};
use conche_testkit::{Consistency, boolean, bools, check, ints_in};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Kind {
    Acyclic,
    Connected,
    Reachable,
    Tree,
    RootedTree,
    Path,
}

/// Its arguments are the nodes unless it `spans`, the edges, the ends that its kind has, and the total weight.
struct Case {
    kind: Kind,
    is_directed: bool,
    spans: bool,
    nodes: usize,
    ends: Vec<(usize, usize)>,
    weights: Vec<i64>,
}

impl Case {
    fn end_count(&self) -> usize {
        usize::from(matches!(self.kind, Kind::Reachable | Kind::RootedTree)) + 2 * usize::from(self.kind == Kind::Path)
    }

    fn node_count(&self) -> usize {
        if self.spans { 0 } else { self.nodes }
    }

    fn post(&self, cx: &mut Poster<'_>, v: &[IntView]) {
        let (flags, rest) = v.split_at(self.node_count() + self.ends.len());
        let mut all = vec![BoolView::TRUE; self.nodes - self.node_count()];
        all.extend(flags.iter().map(|&x| boolean(cx, x)));
        let make = if self.is_directed { Subgraph::directed } else { Subgraph::undirected };
        let graph = make(&self.ends, &all[..self.nodes], &all[self.nodes..]);
        let graph =
            if let Some(&total) = rest.get(self.end_count()) { graph.weighted(&self.weights, total) } else { graph };
        match self.kind {
            Kind::Acyclic => graph::acyclic(cx, &graph),
            Kind::Connected => graph::connected(cx, &graph, None),
            Kind::Reachable => graph::connected(cx, &graph, Some(rest[0])),
            Kind::Tree => graph::tree(cx, &graph, None),
            Kind::RootedTree => graph::tree(cx, &graph, Some(rest[0])),
            Kind::Path => graph::path(cx, &graph, rest[0], rest[1]),
        }
        .unwrap();
    }

    /// The fewest of `edges` from `start` to each node, or 99.
    fn hops(&self, edges: &[(usize, usize)], start: i64) -> [usize; 6] {
        let mut hops = std::array::from_fn(|node| if node as i64 == start { 0 } else { 99 });
        for &(a, b) in edges.iter().cycle().take(self.nodes * edges.len()) {
            hops[b] = usize::min(hops[b], hops[a] + 1);
            if !self.is_directed {
                hops[a] = usize::min(hops[a], hops[b] + 1);
            }
        }
        hops
    }

    fn holds(&self, v: &[i64]) -> bool {
        let (flags, rest) = v.split_at(self.node_count() + self.ends.len());
        let has = |node: usize| self.spans || flags[node] == 1;
        let chosen = || (0..self.ends.len()).filter(|edge| flags[self.node_count() + edge] == 1);
        if !chosen().all(|edge| has(self.ends[edge].0) && has(self.ends[edge].1))
            || rest.get(self.end_count()).is_some_and(|&total| total != chosen().map(|edge| self.weights[edge]).sum())
        {
            return false;
        }
        let edges: Vec<_> = chosen().map(|edge| self.ends[edge]).collect();
        let nodes = || (0..self.nodes).filter(|&node| has(node));
        let is_root = |root: i64| {
            let hops = self.hops(&edges, root);
            nodes().any(|node| node as i64 == root) && nodes().all(|node| hops[node] < 99)
        };
        let (has_root, is_sparse) = (|| nodes().any(|node| is_root(node as i64)), edges.len() + 1 == nodes().count());
        match self.kind {
            Kind::Acyclic => edges.iter().enumerate().all(|(place, &(tail, head))| {
                self.hops(&[&edges[..place], &edges[place + 1..]].concat(), head as i64)[tail] == 99
            }),
            Kind::Connected => has_root(),
            Kind::Reachable => is_root(rest[0]),
            Kind::Tree => is_sparse && has_root(),
            Kind::RootedTree => is_sparse && is_root(rest[0]),
            Kind::Path => {
                is_sparse && is_root(rest[0]) && self.hops(&edges, rest[0]).get(rest[1] as usize) == Some(&edges.len())
            }
        }
    }
}

/// Random graphs, among them empty ones and ones with self-loops and parallel edges.
fn check_kind(kind: Kind, is_weighted: bool) {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(kind as u64);
    for round in 0..36 {
        let (is_directed, spans) = (round % 2 == 0, round % 3 == 2 && kind != Kind::Path);
        let nodes = if round < 6 { round / 2 } else { random.random_range(3..=4 + usize::from(spans)) };
        let count = if nodes == 0 { 0 } else { nodes + random.random_range(0..=2 + usize::from(spans)) };
        let ends: Vec<_> = (0..count).map(|edge| (edge % nodes, random.random_range(0..nodes))).collect();
        let weights = (0..count).map(|_| random.random_range(-i64::from(round % 5 == 0)..=3)).collect();
        let case = Case { kind, is_directed, spans, nodes, ends, weights };
        let shape = bools(case.node_count() + count).and(ints_in(case.end_count(), -i64::from(round < 12)..=3));
        let shape = shape.and(ints_in(usize::from(is_weighted), -1..=7)).seed(100 * round as u64).cases(12);
        let is_exact = !is_weighted && (kind == Kind::Acyclic || (kind == Kind::Connected && !is_directed));
        let consistency = if is_exact { Consistency::Domain } else { Consistency::Check };
        check(shape, |cx, v| case.post(cx, v), |v| case.holds(v), consistency);
    }
}

#[test]
fn cycles_and_connectivity() {
    [Kind::Acyclic, Kind::Connected, Kind::Reachable].into_iter().for_each(|kind| check_kind(kind, false));
}

#[test]
fn trees_and_paths() {
    [Kind::Tree, Kind::RootedTree, Kind::Path].into_iter().for_each(|kind| check_kind(kind, false));
}

#[test]
fn weighted_trees_and_paths() {
    [Kind::Tree, Kind::RootedTree, Kind::Path].into_iter().for_each(|kind| check_kind(kind, true));
}

#[test]
fn large_graphs_are_bounded_by_their_spanning_tree_and_shortest_path() {
    const NODES: usize = 200;
    for seed in 0..10 {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
        let mut ends: Vec<_> = (1..NODES).map(|node| (random.random_range(0..node), node)).collect();
        ends.extend((0..3 * NODES).map(|_| (random.random_range(0..NODES), random.random_range(0..NODES))));
        let weights: Vec<i64> = ends.iter().map(|_| random.random_range(0..100)).collect();

        // Kruskal's algorithm, and Bellman and Ford's.
        let mut by_weight: Vec<_> = weights.iter().copied().zip(ends.iter().copied()).collect();
        by_weight.sort_unstable();
        let (mut components, mut lightest): (Vec<usize>, _) = ((0..NODES).collect(), 0);
        for &(weight, (a, b)) in &by_weight {
            let (a, b) = (components[a], components[b]);
            lightest += if a == b { 0 } else { weight };
            components.iter_mut().filter(|component| **component == a).for_each(|component| *component = b);
        }
        let mut distances = [1 << 40; NODES];
        distances[0] = 0;
        for &(weight, (a, b)) in by_weight.iter().cycle().take(NODES * ends.len()) {
            distances[b] = distances[b].min(distances[a] + weight);
        }

        for is_path in [false, true] {
            let mut engine = Engine::new();
            let mut cx = engine.poster();
            let nodes: Vec<_> = (0..NODES).map(|_| if is_path { cx.new_bool() } else { BoolView::TRUE }).collect();
            let (edges, total): (Vec<_>, _) = (ends.iter().map(|_| cx.new_bool()).collect(), cx.new_int(0..=1 << 20));
            if is_path {
                let graph = Subgraph::directed(&ends, &nodes, &edges).weighted(&weights, total);
                graph::path(&mut cx, &graph, IntView::constant(0), IntView::constant(NODES as i64 - 1)).unwrap();
            } else {
                graph::tree(&mut cx, &Subgraph::undirected(&ends, &nodes, &edges).weighted(&weights, total), None)
                    .unwrap();
            }
            engine.propagate().unwrap();
            let optimum = if is_path { distances[NODES - 1] } else { lightest };
            assert_eq!(engine.min(total), optimum, "seed {seed}");
            engine.decide(total.le(optimum));
            engine.propagate().unwrap();
            assert!(edges.iter().filter(|&&edge| engine.is_false(edge)).count() > NODES, "seed {seed}");
        }
    }
}
