//! Choosing the decisions that a round frees.

use conche_domain::IntSet;
use conche_model::{Assignment, Kind, Relation};
use rand::Rng;
use rand::seq::{IndexedRandom, SliceRandom};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Pattern;
use super::pattern::{labels, leaders};
use crate::routes::Routes;
use crate::timing::Resource;
use crate::{Random, Structure};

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
    structure: &'a Structure,
    solution: &'a Assignment,
    random: &'a mut Random,
    selection: Selection,
}

impl<'a> Selector<'a> {
    pub(super) fn new(structure: &'a Structure, solution: &'a Assignment, random: &'a mut Random) -> Self {
        Self { structure, solution, random, selection: Selection::default() }
    }

    pub(super) fn select(mut self, pattern: Pattern, size: usize) -> Selection {
        let structure = self.structure;
        self.selection.work = structure.decisions.len() + 20 * size;
        let mut freed = match (pattern, &structure.routes) {
            (Pattern::Consecutive, _) => self.runs_of(leaders(structure).collect(), size),
            (Pattern::ConstraintGraph, _) => self.connected(size),
            (Pattern::TimeWindow, _) => self.window(structure.timing.starts.clone(), size),
            (Pattern::Resource, _) => self.on_resources(size),
            (Pattern::Tasks, _) => {
                let window = self.window(structure.timing.starts.clone(), WINDOW_PER_TASK * size);
                self.sample(window, size)
            }
            (Pattern::Arcs | Pattern::Runs | Pattern::Routes, Some(routes)) => self.arcs(routes, pattern, size),
            (Pattern::Bins | Pattern::Values, _) => self.by_values(size, pattern == Pattern::Bins),
            _ => self.sample(leaders(structure).collect(), size),
        };
        freed.sort_unstable();
        freed.dedup();
        self.selection.freed = freed;
        self.free_choices_of_tasks();
        if let Some(routes) = &structure.routes {
            self.confine_successors(routes);
        }
        self.selection
    }

    fn value(&self, var: usize) -> i64 {
        self.solution.get(self.structure.vars[var])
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
        let Structure { model, timing, .. } = self.structure;
        let (least, mut starts) = (self.random.random_range(1..=3), Vec::new());
        for (count, constraint) in self.sample(timing.resources.clone(), usize::MAX).into_iter().enumerate() {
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

        let Structure { definitions, decisions, is_follower, is_carried, .. } = self.structure;
        let mut freed = self.sample(leaders(self.structure).collect(), 1);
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
        let more = self.sample(leaders(self.structure).collect(), size - freed.len().min(size));
        [freed, more].concat()
    }

    /// The variables with the domain of a random one that have a few values. The first value is often the rarest,
    /// since emptying a bin is easiest there.
    fn by_values(&mut self, size: usize, confines: bool) -> Vec<usize> {
        let bounds = |var: usize| self.structure.model.variables()[var].bounds;
        let mut peers: Vec<usize> = labels(self.structure).collect();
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
        self.selection.domains.extend(freed.iter().filter(|_| confines).map(|&var| (var, values.clone())));
        freed
    }

    fn successor(&self, routes: &Routes, node: usize) -> (Option<usize>, usize) {
        let x = routes.successors[node];
        let var = self.structure.network.var_of(x.cell);
        (var, x.apply(var.map_or(0, |var| self.value(var))) as usize)
    }

    /// The successors of nodes, taken in runs that each start near a node that is already taken.
    fn arcs(&mut self, routes: &Routes, pattern: Pattern, size: usize) -> Vec<usize> {
        let mut predecessors = vec![0; routes.nodes()];
        (0..routes.nodes()).for_each(|node| predecessors[self.successor(routes, node).1] = node);
        let (mut nodes, mut is_taken) = (Vec::<usize>::new(), vec![false; routes.nodes()]);
        for _ in 0..8 * size {
            if nodes.len() >= size {
                break;
            }
            let near = nodes.choose(self.random).and_then(|&node| routes.neighbors[node].choose(self.random));
            let mut node = near.map_or_else(|| self.random.random_range(0..routes.nodes()), |&near| near as usize);
            let is_whole = pattern == Pattern::Routes && nodes.len() < size / 2;
            let length = match pattern {
                _ if is_whole => size,
                Pattern::Runs => self.random.random_range(4..=7),
                _ => 2,
            };
            for _ in 0..length / 2 {
                node = if is_whole && routes.links.is_depot[node] { node } else { predecessors[node] };
            }
            for _ in 0..length {
                nodes.extend((!std::mem::replace(&mut is_taken[node], true)).then_some(node));
                node = self.successor(routes, node).1;
                if is_whole && routes.links.is_depot[node] {
                    break;
                }
            }
        }
        nodes.into_iter().filter_map(|node| self.successor(routes, node).0).collect()
    }

    /// A freed successor can only take the head of a freed arc.
    fn confine_successors(&mut self, routes: &Routes) {
        let is_freed = |var: &usize| self.selection.freed.binary_search(var).is_ok();
        let arcs = (0..routes.nodes()).map(|node| (node, self.successor(routes, node)));
        let arcs: Vec<_> = arcs.filter_map(|(node, (var, head))| Some((node, var.filter(is_freed)?, head))).collect();
        self.selection.work += 4 * arcs.len().pow(2);
        for &(node, var, _) in &arcs {
            let heads = arcs.iter().filter_map(|arc| routes.successors[node].solve(arc.2 as i64));
            self.selection.domains.insert(var, heads.collect());
        }
    }

    /// With a task's start go its duration, demand and presence, the Booleans that guard its precedences, and whatever
    /// short equations tie to those, such as the presence of its other options.
    fn free_choices_of_tasks(&mut self) {
        let Structure { model, definitions, timing, is_carried, .. } = self.structure;
        let is_start = |var: &usize| timing.starts.binary_search(var).is_ok();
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
            if let Kind::Reified { holds, both_ways: false, .. } = kind {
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
                self.selection.freed.extend(self.structure.decisions.binary_search(&var).ok().map(|_| var));
            }
            self.selection.work += 10 * next.len();
            choices = next;
        }
        self.selection.freed.sort_unstable();
        self.selection.freed.dedup();
    }
}
