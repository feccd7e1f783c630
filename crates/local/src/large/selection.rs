//! Choosing the decisions that a round frees.

use conche_domain::IntSet;
use conche_model::{Assignment, Kind, Relation};
use conche_structure::{ArcCosts, Resource, Structure};
use rand::Rng;
use rand::seq::{IndexedRandom, SliceRandom};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Pattern;
use super::pattern::{labels, leaders};
use crate::graph::Graph;
use crate::{Random, SearchSpace};

/// The window that random tasks are drawn from has this many times more.
const WINDOW_PER_TASK: usize = 4;
/// A constraint on more variables than this, and than half of the decisions, says nothing about what is near.
const LONG: usize = 32;

/// The freed variables, and the smaller domains that some of them get.
#[derive(Debug, Default)]
pub(super) struct Selection {
    pub(super) freed: Vec<usize>,
    pub(super) domains: FxHashMap<usize, IntSet>,
    pub(super) work: usize,
}

pub(super) struct Selector<'a> {
    space: &'a SearchSpace,
    solution: &'a Assignment,
    random: &'a mut Random,
    selection: Selection,
}

impl<'a> Selector<'a> {
    pub(super) fn new(space: &'a SearchSpace, solution: &'a Assignment, random: &'a mut Random) -> Self {
        Self { space, solution, random, selection: Selection::default() }
    }

    pub(super) fn select(mut self, pattern: Pattern, size: usize) -> Selection {
        let space = self.space;
        self.selection.work = space.decisions.len() + 20 * size;
        let mut freed = match (pattern, &space.graph) {
            (Pattern::Consecutive, _) => self.runs_of(leaders(space).collect(), size),
            (Pattern::ConstraintGraph, _) => self.connected(size),
            (Pattern::TimeWindow, _) => self.window(space.structure.schedule.starts.clone(), size),
            (Pattern::Resource, _) => self.on_resources(size),
            (Pattern::Tasks, _) => {
                let window = self.window(space.structure.schedule.starts.clone(), WINDOW_PER_TASK * size);
                self.sample(window, size)
            }
            (Pattern::Arcs | Pattern::Runs | Pattern::Routes, Some(graph)) => self.arcs(graph, pattern, size),
            (Pattern::Bins | Pattern::Values, _) => self.by_values(size, pattern == Pattern::Bins),
            _ => self.sample(leaders(space).collect(), size),
        };
        freed.sort_unstable();
        freed.dedup();
        self.selection.freed = freed;
        self.free_choices_of_tasks();
        if let Some(graph) = &space.graph {
            self.confine_successors(graph);
        }
        self.selection
    }

    fn value(&self, var: usize) -> i64 {
        self.solution.get(self.space.vars[var])
    }

    fn sample(&mut self, mut vars: Vec<usize>, size: usize) -> Vec<usize> {
        vars.partial_shuffle(self.random, size).0.to_vec()
    }

    /// One or two runs of `vars`.
    fn runs_of(&mut self, vars: Vec<usize>, size: usize) -> Vec<usize> {
        let runs = self.random.random_range(1..=2);
        let starts: Vec<usize> = (0..runs).map(|_| self.random.random_range(0..vars.len())).collect();
        let places = starts.into_iter().flat_map(|start| start..start + size.div_ceil(runs));
        places.map(|place| vars[place % vars.len()]).collect()
    }

    /// A run of `starts` in the order of time. The first and the last tasks are drawn as often as the others.
    fn window(&mut self, mut starts: Vec<usize>, size: usize) -> Vec<usize> {
        self.selection.work += 12 * starts.len();
        starts.sort_by_cached_key(|&var| self.value(var));
        let size = size.min(starts.len());
        let middle = self.random.random_range(0..=starts.len());
        let first = middle.saturating_sub(size / 2).min(starts.len() - size);
        starts[first..first + size].to_vec()
    }

    fn on_resources(&mut self, size: usize) -> Vec<usize> {
        let Structure { model, schedule, .. } = &self.space.structure;
        let (least, mut starts) = (self.random.random_range(1..=3), Vec::new());
        for (count, constraint) in self.sample(schedule.resources.clone(), usize::MAX).into_iter().enumerate() {
            if count >= least && starts.len() >= size {
                break;
            }
            let tasks = Resource::of(&model.constraints()[constraint]).into_iter().flat_map(|it| it.tasks);
            let users =
                tasks.filter(|task| [&task.present, &task.demand].iter().all(|x| self.solution.sum(x) > Some(0)));
            starts.extend(users.flat_map(|task| task.start.vars()).map(|var| var.index()));
        }
        starts.sort_unstable();
        starts.dedup();
        self.window(starts, size)
    }

    /// Grows a set from a random decision, by steps from a variable to another of one of its constraints. Defined
    /// variables are passed through, and do not count.
    fn connected(&mut self, size: usize) -> Vec<usize> {
        const STEPS_PER_DECISION: usize = 200;

        let SearchSpace { structure: Structure { definitions, .. }, decisions, is_follower, is_carried, .. } =
            self.space;
        let mut freed = self.sample(leaders(self.space).collect(), 1);
        let mut is_freed: FxHashSet<usize> = freed.iter().copied().collect();
        let mut var = freed[0];
        for _ in 0..STEPS_PER_DECISION * size {
            if freed.len() >= size {
                return freed;
            }
            self.selection.work += 6;
            let scope = definitions.occurrences[var].choose(self.random).map(|&it| &definitions.scopes[it as usize]);
            let scope = scope.filter(|scope| scope.len() <= LONG.max(decisions.len() / 2));
            match scope.and_then(|scope| scope.choose(self.random)).map(|&next| next as usize) {
                Some(next) if definitions.definer(next).is_some() || is_carried[next] && !is_follower[next] => {
                    var = next
                }
                next => {
                    freed.extend(next.filter(|&next| decisions.binary_search(&next).is_ok() && is_freed.insert(next)));
                    var = freed[self.random.random_range(0..freed.len())];
                }
            }
        }
        let more = self.sample(leaders(self.space).collect(), size - freed.len().min(size));
        [freed, more].concat()
    }

    /// The variables with the domain of a random one that have a few values. The first value is often the rarest,
    /// since emptying a bin is easiest there.
    fn by_values(&mut self, size: usize, confines: bool) -> Vec<usize> {
        let bounds = |var: usize| self.space.structure.model.variables()[var].bounds;
        let mut peers: Vec<usize> = labels(self.space).collect();
        let kind = bounds(peers[self.random.random_range(0..peers.len())]);
        peers.retain(|&var| bounds(var) == kind);
        peers.sort_by_cached_key(|&var| self.value(var));
        self.selection.work += 12 * peers.len();
        let mut groups: Vec<&[usize]> = peers.chunk_by(|&a, &b| self.value(a) == self.value(b)).collect();
        groups.shuffle(self.random);
        if self.random.random() {
            let rarest = (0..groups.len()).min_by_key(|&place| groups[place].len()).unwrap_or(0);
            groups.swap(0, rarest);
        }
        let (mut freed, mut values) = (Vec::new(), Vec::new());
        for group in groups {
            if freed.len() < size || values.len() < 2 {
                freed.extend(group);
                values.push(self.value(group[0]));
            }
        }
        let freed = self.sample(freed, size + size / 2);
        let values = IntSet::from(values);
        if confines {
            self.selection.domains.extend(freed.iter().map(|&var| (var, values.clone())));
        }
        freed
    }

    fn successor(&self, graph: &Graph, node: usize) -> (Option<usize>, usize) {
        let x = graph.successors()[node];
        (x.var.map(|var| var.index()), x.head_in(self.solution).expect("a solution has a circuit"))
    }

    /// The successors of nodes, taken in runs that each start near a node that is already taken.
    fn arcs(&mut self, graph: &Graph, pattern: Pattern, size: usize) -> Vec<usize> {
        let mut predecessors = vec![0; graph.nodes()];
        (0..graph.nodes()).for_each(|node| predecessors[self.successor(graph, node).1] = node);
        let structure = &self.space.structure;
        let costs = ArcCosts::new(structure, &graph.routing);
        self.selection.work += 20 * graph.nodes();
        let (mut nodes, mut is_taken) = (Vec::<usize>::new(), vec![false; graph.nodes()]);
        for _ in 0..8 * size {
            if nodes.len() >= size {
                break;
            }
            let near = nodes
                .choose(self.random)
                .and_then(|&node| graph.neighbors(structure, node, &costs).choose(self.random));
            let mut node = near.map_or_else(|| self.random.random_range(0..graph.nodes()), |&near| near as usize);
            let is_whole = pattern == Pattern::Routes && nodes.len() < size / 2;
            let length = match pattern {
                _ if is_whole => size,
                Pattern::Runs => self.random.random_range(4..=7),
                _ => 2,
            };
            for _ in 0..length / 2 {
                node = if is_whole && graph.is_depot[node] { node } else { predecessors[node] };
            }
            for _ in 0..length {
                if !std::mem::replace(&mut is_taken[node], true) {
                    nodes.push(node);
                }
                node = self.successor(graph, node).1;
                if is_whole && graph.is_depot[node] {
                    break;
                }
            }
        }
        // A route must end at its own depot, so routes can only trade their tails if those may end elsewhere.
        if graph.routing.rules(&structure.model).any(|(_, rule)| !rule.vehicles.is_empty()) {
            let last_from = |&node: &usize| {
                let onward = std::iter::successors(Some(node), |&node| Some(self.successor(graph, node).1));
                onward.take(graph.nodes()).find(|&node| graph.is_depot[self.successor(graph, node).1])
            };
            nodes.extend(nodes.iter().filter_map(last_from).collect::<Vec<_>>());
        }
        nodes.into_iter().filter_map(|node| self.successor(graph, node).0).collect()
    }

    /// A freed successor can only take the head of a freed arc.
    fn confine_successors(&mut self, graph: &Graph) {
        let is_freed = |var: &usize| self.selection.freed.binary_search(var).is_ok();
        let arcs = (0..graph.nodes()).map(|node| (node, self.successor(graph, node)));
        let arcs: Vec<_> = arcs.filter_map(|(node, (var, head))| Some((node, var.filter(is_freed)?, head))).collect();
        self.selection.work += 4 * arcs.len().pow(2);
        for &(node, var, _) in &arcs {
            let heads = arcs.iter().filter_map(|arc| graph.successors()[node].value_for(arc.2));
            self.selection.domains.insert(var, heads.collect());
        }
    }

    /// With a task's start go its duration, demand and presence, the Booleans that guard its precedences, and whatever
    /// short equations tie to those, such as the presence of its other options.
    fn free_choices_of_tasks(&mut self) {
        let SearchSpace { structure: Structure { model, definitions, schedule, .. }, is_carried, .. } = self.space;
        let is_start = |var: &usize| schedule.is_start(*var);
        let starts: Vec<usize> = self.selection.freed.iter().copied().filter(is_start).collect();
        let mut constraints: Vec<usize> = starts.iter().flat_map(|&var| definitions.constraints_of(var)).collect();
        constraints.sort_unstable();
        constraints.dedup();
        let mut choices = Vec::new();
        for kind in constraints.into_iter().map(|constraint| &model.constraints()[constraint]) {
            let tasks = Resource::of(kind).into_iter().flat_map(|resource| resource.tasks);
            let own = tasks.filter(|task| task.start.vars().any(|var| starts.binary_search(&var.index()).is_ok()));
            let sizes = own.flat_map(|task| [&task.duration, &task.demand, &task.present]);
            choices.extend(sizes.flat_map(|size| size.vars()).map(|var| var.index()));
            if let Kind::Reified { holds, both_ways: false, .. } = kind
                && definitions.definer(holds.var().index()).is_none()
            {
                choices.push(holds.var().index());
            }
        }
        let mut is_seen = FxHashSet::default();
        for _ in 0..4 {
            let mut next = Vec::new();
            for var in choices.into_iter().filter(|var| !is_start(var) && !is_carried[*var] && is_seen.insert(*var)) {
                let is_equation = |&constraint: &usize| {
                    let kind = &model.constraints()[constraint];
                    matches!(kind, Kind::Linear { relation: Relation::Equal, .. })
                        && !definitions.scope(constraint).any(|other| is_start(&other))
                };
                let ties = definitions.constraints_of(var).filter(is_equation).chain(definitions.definer(var));
                next.extend(ties.map(|it| definitions.scope(it)).filter(|scope| scope.len() <= LONG).flatten());
                if self.space.decisions.binary_search(&var).is_ok() {
                    self.selection.freed.push(var);
                }
            }
            self.selection.work += 10 * next.len();
            choices = next;
        }
        self.selection.freed.sort_unstable();
        self.selection.freed.dedup();
    }
}
