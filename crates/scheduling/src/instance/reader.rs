//! Reading an instance: first the tasks, then the modes of each, then the arcs and the objective.

use conche_model::{Expr, Global, IntVar, Model, Relation, Role};
use conche_structure::{Adjacency, Definitions, Structure, Sum, is_small};
use fixedbitset::FixedBitSet;

use super::arcs::Link;
use super::inequalities;
use super::modes::{Lister, Vars, support};
use super::resources::{Claim, Resources, start_of};
use super::{Graph, HORIZON, Held, Instance, Mode, Switch, Task, Time, Use};

const WORK_PER_ITEM: u64 = 40;
const NO_TASK: u32 = u32::MAX;

pub(super) struct Reader<'a> {
    pub(super) model: &'a Model,
    pub(super) definitions: &'a Definitions,
    pub(super) resources: Resources<'a>,
    pub(super) tasks: Vec<Task>,
    /// By variable.
    places: Vec<u32>,
    /// By task: the place of a holder, and its place in that.
    pub(super) entries: Adjacency<(u32, u32)>,
    pub(super) links: Vec<Link>,
    /// By task: the place of a link, and which of its ends the task is.
    pub(super) ends: Adjacency<(u32, u8)>,
    /// By task.
    pub(super) decisions: Vec<Vars>,
    /// The weight of each variable in the objective, or 0 once the modes pay for it.
    pub(super) unpriced: Vec<i64>,
    pub(super) modes: Vec<Mode>,
    pub(super) uses: Adjacency<Use>,
    pub(super) settings: Adjacency<(IntVar, i64)>,
    pub(super) covered: FixedBitSet,
    /// The constraints of which a part is not read.
    pub(super) broken: Vec<usize>,
    /// Those that the modes satisfy, and the definitions of what is priced.
    pub(super) absorbed: Vec<usize>,
    /// Whether each solution has its times within the windows here.
    is_exact: bool,
}

impl<'a> Reader<'a> {
    pub(super) fn read(Structure { model, definitions, .. }: &Structure) -> Option<Instance> {
        let resources = Resources::of(model);
        let held = resources.holders.iter().flat_map(|holder| holder.tasks).map(|task| &task.start);
        let pausing = model
            .constraints()
            .iter()
            .filter_map(|kind| if let Global::Elapsed { start, .. } = kind.as_global()? { Some(start) } else { None });
        let mut starts: Vec<IntVar> = held.chain(pausing).filter_map(start_of).map(|start| start.0).collect();
        // One start may be given by an equation on another. It is a decision all the same, and that is two arcs.
        let definer = |var: &IntVar| definitions.definer(var.index()).map(|index| &model.constraints()[index]);
        starts.retain(|var| definer(var).is_none_or(|kind| kind.as_linear(Relation::Equal).is_some()));
        starts.retain(|var| model.variables()[var.index()].role == Role::Int);
        if starts.is_empty() {
            return None;
        }
        let own =
            starts.iter().any(|var| definer(var).is_some()).then(|| Definitions::given(model, starts.iter().copied()));
        Reader::new(model, own.as_ref().unwrap_or(definitions), resources, starts).finish()
    }

    fn new(model: &'a Model, definitions: &'a Definitions, resources: Resources<'a>, mut starts: Vec<IntVar>) -> Self {
        let mut reader = Self {
            model,
            definitions,
            resources,
            tasks: Vec::new(),
            places: vec![NO_TASK; model.var_count()],
            entries: Adjacency::default(),
            links: Vec::new(),
            ends: Adjacency::default(),
            decisions: Vec::new(),
            unpriced: vec![0; model.var_count()],
            modes: Vec::new(),
            uses: Adjacency::default(),
            settings: Adjacency::default(),
            covered: FixedBitSet::with_capacity(model.constraint_count()),
            broken: Vec::new(),
            absorbed: Vec::new(),
            is_exact: true,
        };
        starts.sort_unstable_by_key(|var| var.index());
        starts.dedup();
        starts.into_iter().for_each(|var| reader.add_task(var, false));
        let entries = reader.assign_entries();
        reader.link_tasks();
        reader.entries = Adjacency::grouping(reader.tasks.len(), entries);
        reader
    }

    pub(super) fn task_of(&self, var: IntVar) -> Option<u32> {
        Some(self.places[var.index()]).filter(|&task| task != NO_TASK)
    }

    fn add_task(&mut self, var: IntVar, is_event: bool) {
        let variable = &self.model.variables()[var.index()];
        let (min, max) = variable.bounds;
        let release = if is_small(min) { min } else { max.min(0).max(min).clamp(-HORIZON / 2, HORIZON / 2) };
        self.is_exact &= release <= min;
        self.places[var.index()] = self.tasks.len() as u32;
        self.decisions.push(Vars::new());
        self.tasks.push(Task {
            var,
            is_defined: self.definitions.definer(var.index()).is_some(),
            is_event,
            release,
            latest_start: max.clamp(-HORIZON, HORIZON),
            latest_end: 2 * HORIZON,
            starts: variable.values.clone(),
            modes: 0..0,
            weight: 0,
            target: None,
        });
    }

    /// Makes the decisions behind `vars` those of `task`, if they all can be.
    fn adopt(&mut self, task: u32, vars: impl IntoIterator<Item = IntVar>) -> bool {
        let (start, mut found) = (self.tasks[task as usize].var, Vars::new());
        for var in vars {
            match support(self.model, self.definitions, (start, var), |var| self.task_of(var).is_some()) {
                Some(decisions) => found.extend(decisions),
                None => return false,
            }
        }
        for var in found {
            if !self.decisions[task as usize].contains(&var) {
                self.decisions[task as usize].push(var);
            }
        }
        true
    }

    /// Gives each entry of a holder to its task, or places it for good if it is constant.
    fn assign_entries(&mut self) -> Vec<(u32, (u32, u32))> {
        let mut entries = Vec::new();
        for holder in 0..self.resources.holders.len() {
            for (entry, place) in self.resources.holders[holder].tasks.iter().zip(0..) {
                let sizes = [&entry.duration, &entry.demand, &entry.present].into_iter().flat_map(Expr::vars);
                match start_of(&entry.start).and_then(|start| self.task_of(start.0)) {
                    Some(task) if self.adopt(task, sizes) => entries.push((task, (holder as u32, place))),
                    Some(_) => self.resources.holders[holder].is_whole = false,
                    None => self.resources.holders[holder].is_whole &= self.fix_entry(holder, place).is_some(),
                }
            }
        }
        entries
    }

    fn fix_entry(&mut self, holder: usize, place: u32) -> Option<()> {
        let holder = &self.resources.holders[holder];
        let constant = |x: &Expr| Sum::of(self.model, x).filter(|sum| sum.terms.is_empty()).map(|sum| sum.constant);
        let entry = holder.tasks[place as usize].map(constant);
        let (start, duration) = (entry.start?, entry.duration?);
        if entry.present? > 0 {
            match self.resources.claim(holder.kind, place, duration, entry.demand?) {
                Claim::Nothing => {}
                Claim::Holds(held) => self.resources.fix(held, start..start.saturating_add(duration))?,
                Claim::Impossible => return None,
            }
        }
        Some(())
    }

    /// Finds the events, and the inequalities between tasks.
    fn link_tasks(&mut self) {
        let (model, definitions) = (self.model, self.definitions);
        let inequalities = inequalities::all(model, definitions, &mut self.broken);
        let mut is_time: Vec<bool> = self.places.iter().map(|&task| task != NO_TASK).collect();
        let mut is_choice = FixedBitSet::with_capacity(model.var_count());
        is_choice.extend(self.decisions.iter().flatten().map(|var| var.index()));
        let events =
            inequalities::find_events(model, definitions, &inequalities, &mut is_time, |var| is_choice[var.index()]);
        events.into_iter().for_each(|var| self.add_task(var, true));

        let mut ends = Vec::new();
        for inequality in inequalities {
            let constraint = inequality.constraint;
            // A start that cannot move is a constant in a sum.
            let is_constant = inequality.sum.terms.is_empty() && inequality.sum.constant <= 0;
            let Some(link) = Link::of(inequality, |var| self.task_of(var)) else {
                self.broken.extend((!is_constant).then_some(constraint));
                continue;
            };
            for (end, side) in link.ends.iter().zip(0..) {
                if let Some(end) = end
                    && !(end.extra.is_empty() && link.excuses.is_empty())
                    && self.adopt(end.task, end.extra.iter().map(|term| term.1))
                {
                    ends.push((end.task, (self.links.len() as u32, side)));
                }
            }
            self.links.push(link);
        }
        self.ends = Adjacency::grouping(self.tasks.len(), ends);
    }

    fn finish(mut self) -> Option<Instance> {
        let (model, definitions) = (self.model, self.definitions);
        let objective = model
            .objective()
            .map_or(Some(Sum::default()), |objective| definitions.expand(model, &objective.minimized(), usize::MAX))?;
        objective.terms.iter().for_each(|&(weight, var)| self.unpriced[var.index()] = weight);
        let mut lister = Lister::new(model, definitions);
        for task in 0..self.tasks.len() {
            let decisions = std::mem::take(&mut self.decisions[task]);
            self.read_modes(task, &decisions, &mut lister)?;
            self.decisions[task] = decisions;
        }
        let arcs = self.read_arcs();
        self.fix_pinned();
        self.resources.machines.iter_mut().for_each(|machine| machine.fixed.sort_unstable());
        let rest = self.read_costs(&objective.terms);
        let floor = Sum { terms: rest.iter().copied().collect(), constant: 0 }.least(model);
        let floor = floor
            .filter(|_| self.is_exact && lister.is_exhaustive)
            .map(|least| i128::from(least) + i128::from(objective.constant));

        let is_plain = |task: usize| {
            let Task { modes, starts, target, .. } = &self.tasks[task];
            let mode = &self.modes[modes.start as usize];
            let is_idle = self.decisions[task].is_empty() && self.entries[task].is_empty() && mode.work == 0;
            is_idle && starts.is_none() && target.is_none() && mode.cost == 0
        };
        let graph = Graph::new(&self.tasks, &self.modes, &arcs, is_plain);
        let (switches, needs) = self.find_switches();
        let (side, is_partial) = self.side_model(&rest);
        let Self { tasks, modes, uses, settings, resources, .. } = self;
        let weighted: Vec<u32> = (0..tasks.len() as u32).filter(|&task| tasks[task as usize].weight > 0).collect();
        let instance = Instance {
            mean_length: mean(modes.iter().map(|mode| mode.work).filter(|&work| work > 0)).max(1.0),
            mean_weight: mean(weighted.iter().map(|&task| tasks[task as usize].weight)),
            work: lister.work + WORK_PER_ITEM * (definitions.scopes.items().len() + model.var_count()) as u64,
            reads_all_resources: resources.holders.iter().all(|holder| holder.is_whole),
            machines: resources.machines,
            pools: resources.pools,
            calendars: resources.calendars,
            tasks,
            modes,
            uses,
            settings,
            needs,
            switches,
            graph,
            weighted,
            floor,
            side,
            is_partial,
        };
        instance.uses.items().iter().any(|it| !matches!(it.held, Held::Calendar(_))).then_some(instance)
    }

    /// Places for good the uses of the tasks that have one start and one mode, such as those of the past.
    fn fix_pinned(&mut self) {
        let is_pinned = |task: &Task| task.release == task.latest_start && task.modes.len() == 1;
        if !self.tasks.iter().any(is_pinned) {
            return;
        }
        let mut uses = Adjacency::default();
        for task in &self.tasks {
            for mode in task.modes.clone().map(|mode| mode as usize) {
                let Mode { work, breaks, .. } = self.modes[mode];
                let elapsed = breaks.map(|it| self.resources.calendars[it as usize].elapsed(task.release, work));
                let pause = elapsed.map_or(0, |elapsed| elapsed.min(HORIZON.into()) as Time - work);
                uses.push(self.uses[mode].iter().copied().filter(|it| {
                    let start = task.release + it.delay;
                    let end = start + it.duration + if it.stretches { pause } else { 0 };
                    !is_pinned(task) || self.resources.fix(it.held, start..end).is_none()
                }));
            }
        }
        self.uses = uses;
    }

    fn find_switches(&self) -> (Vec<Switch>, Adjacency<(u32, i64)>) {
        let mut owners: Vec<IntVar> = self.decisions.iter().flatten().copied().collect();
        owners.sort_unstable_by_key(|var| var.index());
        let shared = owners.chunk_by(|a, b| a == b).filter(|owners| owners.len() > 1);
        let mut switches: Vec<Switch> = shared.map(|owners| Switch { var: owners[0], values: Vec::new() }).collect();
        let mut needs = Adjacency::default();
        for mode in 0..self.modes.len() {
            needs.push(self.settings[mode].iter().filter_map(|&(var, value)| {
                let place = switches.binary_search_by_key(&var.index(), |switch| switch.var.index()).ok()?;
                if !switches[place].values.contains(&value) {
                    switches[place].values.push(value);
                }
                Some((place as u32, value))
            }));
        }
        (switches, needs)
    }
}

fn mean(values: impl Iterator<Item = i64>) -> f64 {
    let (sum, count) = values.fold((0.0, 0_u32), |(sum, count), value| (sum + value as f64, count + 1));
    sum / f64::from(count.max(1))
}
