//! Capacity cuts: the stops of a set need so many vehicles, so at least twice as many edges cross its border.

use super::Edges;

const LEAST_VIOLATION: f64 = 0.1;

/// A set of stops, as ascending vertices.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Cut {
    pub(super) members: Vec<u32>,
    pub(super) vehicles: i64,
}

/// What the stops that are required need.
#[derive(Debug)]
pub(super) struct Needs {
    /// For each demand, its amount at each vertex and the greatest capacity.
    demands: Vec<(Vec<i64>, i64)>,
    is_required: Vec<bool>,
}

/// A set that grows, with the sums of its demands.
struct Growing {
    sums: Vec<i64>,
    is_required: bool,
}

impl Needs {
    pub(super) fn new(edges: &Edges) -> Self {
        let is_required: Vec<bool> =
            (0..edges.vertices()).map(|vertex| vertex > 0 && edges.prize(vertex).is_none()).collect();
        let at_vertices = |amount: &dyn Fn(usize) -> i64| {
            (0..edges.vertices()).map(|it| if is_required[it] { amount(edges.stop(it) as usize) } else { 0 }).collect()
        };
        let largest = |capacities: &[i64]| capacities.iter().copied().fold(1, i64::max);
        let instance = &edges.instance;
        let demands =
            instance.demands.iter().map(|it| (at_vertices(&|node| it.amounts[node]), largest(&it.capacities)));
        let loads = instance
            .loads
            .iter()
            .map(|it| (at_vertices(&|node| it.at_nodes[node].delivered()), largest(&it.capacities)));
        Self { demands: demands.chain(loads).collect(), is_required }
    }

    fn nothing(&self) -> Growing {
        Growing { sums: vec![0; self.demands.len()], is_required: false }
    }

    /// Adds a vertex to `set`, and gives the vehicles that it then needs.
    fn add(&self, set: &mut Growing, vertex: usize) -> i64 {
        set.is_required |= self.is_required[vertex];
        let mut vehicles = i64::from(set.is_required);
        for (sum, (amounts, capacity)) in set.sums.iter_mut().zip(&self.demands) {
            *sum += amounts[vertex];
            vehicles = vehicles.max((*sum + capacity - 1) / capacity);
        }
        vehicles
    }

    /// The cuts of the stops that are furthest from the depots: each smallest such set that needs one more vehicle, up
    /// to `most` of them, and all the stops. They make each load pay for its way out.
    pub(super) fn rings(&self, edges: &Edges, most: usize) -> Vec<Cut> {
        let mut order: Vec<u32> = (1..edges.vertices() as u32).collect();
        order.sort_by_key(|&vertex| -edges.edge(0, vertex as usize));
        let mut set = self.nothing();
        let needs: Vec<i64> = order.iter().map(|&vertex| self.add(&mut set, vertex as usize)).collect();
        let rises: Vec<usize> = (1..needs.len()).filter(|&last| needs[last] > needs[last - 1]).collect();
        let lasts = rises.iter().copied().step_by(rises.len().div_ceil(most).max(1)).chain([needs.len() - 1]);
        lasts.map(|last| Cut::new(&order[..=last], needs[last])).collect()
    }

    /// Cuts that a point breaks, which gives each vertex these `neighbors` with the values of their edges. Each set grows
    /// from a stop that no earlier cut has, by the neighbour that adds least to its border. Also gives the work.
    pub(super) fn separate(&self, neighbors: &[Vec<(u32, f64)>], longest: usize, first: usize) -> (Vec<Cut>, u64) {
        let count = neighbors.len();
        let degrees: Vec<f64> = neighbors.iter().map(|edges| edges.iter().map(|edge| edge.1).sum()).collect();
        let (mut cuts, mut is_cut, mut ties, mut work) = (Vec::new(), vec![false; count], vec![0.0; count], 0);
        for seed in (0..count).map(|offset| (first + offset) % count).filter(|&seed| self.is_required[seed]) {
            if is_cut[seed] {
                continue;
            }
            let (mut members, mut frontier, mut set) = (Vec::new(), vec![seed as u32], self.nothing());
            let (mut border, mut best) = (0.0, (LEAST_VIOLATION, 0, 0));
            let adds = |ties: &[f64], vertex: u32| degrees[vertex as usize] - 2.0 * ties[vertex as usize];
            while let Some(place) =
                (0..frontier.len()).min_by(|&a, &b| adds(&ties, frontier[a]).total_cmp(&adds(&ties, frontier[b])))
                && members.len() < longest
            {
                let vertex = frontier.swap_remove(place);
                border += adds(&ties, vertex);
                ties[vertex as usize] = f64::NEG_INFINITY;
                members.push(vertex);
                for &(other, value) in neighbors[vertex as usize].iter().filter(|edge| edge.0 != 0) {
                    if ties[other as usize] == 0.0 {
                        frontier.push(other);
                    }
                    ties[other as usize] += value;
                }
                let vehicles = self.add(&mut set, vertex as usize);
                // A larger set makes a denser row, so it must be worth that.
                if 2.0 * vehicles as f64 - border > best.0 + LEAST_VIOLATION {
                    best = (2.0 * vehicles as f64 - border, members.len(), vehicles);
                }
                work += 10 + frontier.len() as u64;
            }
            members.iter().chain(&frontier).for_each(|&vertex| ties[vertex as usize] = 0.0);
            if best.1 > 0 {
                members[..best.1].iter().for_each(|&vertex| is_cut[vertex as usize] = true);
                cuts.push(Cut::new(&members[..best.1], best.2));
            }
        }
        (cuts, work)
    }
}

impl Cut {
    fn new(members: &[u32], vehicles: i64) -> Self {
        let mut members = members.to_vec();
        members.sort_unstable();
        Self { members, vehicles }
    }
}
