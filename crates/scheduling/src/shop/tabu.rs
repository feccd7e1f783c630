//! Tabu search on a disjunctive graph.
//!
//! Each step takes a random critical path, and the best move on it that does not undo a recent one. With one goal,
//! moves go by their estimates. With several, the path leads to one that is late, and a few moves are tried in full.

use rand::Rng;

use super::graph::{Graph, Seat};
use super::moves::Move;
use crate::instance::Time;
use crate::{Random, Tuning};

/// Pairs of tasks share so many entries. A clash only forbids a move that need not be.
const MEMORY: usize = 1 << 13;
/// With several goals, so many moves are tried in each step.
const TRIED: usize = 4;

#[derive(Debug)]
pub(super) struct Tabu {
    tuning: Tuning,
    pub(super) graph: Graph,
    /// The step until which each order of two tasks, and each mode, may not come back.
    pairs: Vec<u64>,
    modes: Vec<u64>,
    steps: u64,
    path: Vec<u32>,
    moves: Vec<(Time, Move)>,
    scratch: Vec<Time>,
    pub(super) cost: f64,
}

#[inline]
fn entry(first: u32, second: u32) -> usize {
    (first.wrapping_mul(0x9E37_79B1).wrapping_add(second.wrapping_mul(0x85EB_CA6B)) >> (32 - MEMORY.ilog2())) as usize
}

impl Tabu {
    pub(super) fn new(graph: Graph, tuning: Tuning) -> Self {
        let modes = vec![0; graph.instance.modes.len()];
        let (path, moves, scratch) = Default::default();
        Self { tuning, graph, pairs: vec![0; MEMORY], modes, steps: 0, path, moves, scratch, cost: 0.0 }
    }

    /// Begins anew from what the graph has been given.
    pub(super) fn restart(&mut self) {
        self.steps += (f64::from(self.tuning.tenure.1) * self.tuning.tenure_of_modes.max(1.0)) as u64;
        self.cost = self.evaluate();
    }

    /// The time of the one goal, or else the whole cost.
    fn evaluate(&mut self) -> f64 {
        let graph = &mut self.graph;
        let instance = &*graph.instance;
        if graph.has_one_goal {
            graph.work += graph.lasts.len() as u64;
            let times = graph.lasts.iter().map(|&task| graph.heads[task as usize] + graph.after[task as usize].base);
            return times.fold(instance.tasks[instance.weighted[0] as usize].release, Time::max) as f64;
        }
        let sinks = || instance.weighted.iter().filter(|&&task| instance.graph.is_sink[task as usize]);
        sinks().for_each(|&sink| graph.heads[sink as usize] = instance.tasks[sink as usize].release);
        for arc in graph.lasts.iter().flat_map(|&task| &instance.graph.into_sinks[task as usize]) {
            graph.heads[arc.to as usize] =
                graph.heads[arc.to as usize].max(graph.heads[arc.from as usize] + graph.gap(arc));
        }
        let mut cost: f64 = instance
            .weighted
            .iter()
            .map(|&task| instance.tasks[task as usize].weight as f64 * graph.heads[task as usize] as f64)
            .sum();
        cost += graph
            .order
            .iter()
            .map(|&task| instance.modes[graph.seats[task as usize].mode as usize].cost as f64)
            .sum::<f64>();
        for (machine, line) in instance.machines.iter().zip(&graph.lines).filter(|entry| !entry.0.costs.is_empty()) {
            let place = |task: u32| graph.seats[task as usize].place;
            cost += line.windows(2).map(|pair| machine.setup_cost(place(pair[0]), place(pair[1]))).sum::<f64>();
        }
        graph.work += (4 * graph.lasts.len() + graph.order.len()) as u64;
        cost
    }

    /// A task that makes a goal as late as it is. There is none if no goal can be sooner.
    fn last_of_path(&self, random: &mut Random) -> Option<u32> {
        let (graph, instance) = (&self.graph, &*self.graph.instance);
        let delay = |task: u32| {
            let head = graph.heads[task as usize];
            if self.graph.has_one_goal {
                return f64::from((head + graph.after[task as usize].base) as f64 >= self.cost);
            }
            let tight = instance.graph.into_sinks[task as usize]
                .iter()
                .filter(|arc| head + graph.gap(arc) == graph.heads[arc.to as usize]);
            let late = tight
                .map(|arc| arc.to)
                .chain([task])
                .filter(|&it| graph.heads[it as usize] > instance.graph.heads[it as usize]);
            late.map(|goal| instance.tasks[goal as usize].weight as f64).sum()
        };
        let (mut total, mut chosen) = (0.0, None);
        for (task, delay) in graph.lasts.iter().map(|&task| (task, delay(task))).filter(|entry| entry.1 > 0.0) {
            total += delay;
            if chosen.is_none() || random.random::<f64>() * total < delay {
                chosen = Some(task);
            }
        }
        chosen
    }

    fn find_path(&mut self, random: &mut Random) {
        let (graph, mut next) = (&self.graph, self.last_of_path(random));
        self.path.clear();
        while let Some(task) = next {
            self.path.push(task);
            let (side, head) = (&graph.before[task as usize], graph.heads[task as usize]);
            let by_machine = (graph.heads[side.machine as usize] + side.machine_gap == head).then_some(side.machine);
            let by_job = if side.has_more {
                let arcs = &graph.instance.graph.before[task as usize];
                let offset = random.random_range(0..arcs.len());
                let mut turns = arcs[offset..].iter().chain(&arcs[..offset]);
                turns.find(|arc| graph.heads[arc.from as usize] + graph.gap(arc) == head).map(|arc| arc.from)
            } else {
                (graph.heads[side.job as usize] + side.job_gap == head).then_some(side.job)
            };
            next = if by_machine.is_some() && by_job.is_some() && random.random() {
                by_job
            } else {
                by_machine.or(by_job)
            };
        }
        self.path.reverse();
        self.graph.work += (4 * self.path.len() + self.graph.lasts.len()) as u64;
    }

    /// Lists the moves on the path. The key of one that is tabu is above all others, unless it promises to beat
    /// `record`.
    fn list_moves(&mut self, record: f64) {
        let Self { graph, path, moves, scratch, pairs, modes, steps, tuning, .. } = self;
        moves.clear();
        let mut add = |it: Move, is_tabu: bool, extra: Time| {
            let key = if !graph.has_one_goal { 0 } else { it.estimate + extra };
            let is_barred = is_tabu && !(graph.has_one_goal && (it.estimate as f64) < record);
            moves.push((if is_barred { Time::MAX } else { key }, it));
        };
        let (mut work, mut first) = (0, 0);
        for last in 0..path.len() {
            if path.get(last + 1).is_some_and(|&next| graph.after[path[last] as usize].machine == next) {
                continue;
            }
            if first < last {
                work += graph.block_moves(path, (first, last), tuning.reach, scratch, |it| {
                    let (first, last) = it.span;
                    let is_tabu = if it.is_forward {
                        path[first + 1..=last].iter().any(|&other| pairs[entry(other, it.task)] > *steps)
                    } else {
                        path[first..last].iter().any(|&other| pairs[entry(it.task, other)] > *steps)
                    };
                    add(it, is_tabu, 0);
                });
            }
            first = last + 1;
        }
        if graph.instance.has_choices() {
            for &task in &*path {
                let old = graph.seats[task as usize];
                for mode in graph.instance.tasks[task as usize].modes.clone().filter(|&mode| mode != old.mode) {
                    let (it, steps_taken) = graph.transfer(task, mode);
                    work += steps_taken;
                    add(
                        it,
                        modes[mode as usize] > *steps,
                        (tuning.thrift * (it.seat.length - old.length) as f64) as Time,
                    );
                }
            }
        }
        graph.work += work as u64;
    }

    /// Takes out the move with the least key. Ties are broken at random.
    fn take_least(&mut self, random: &mut Random) -> Option<Move> {
        let least = self.moves.iter().map(|entry| entry.0).min()?;
        let nth = random.random_range(0..self.moves.iter().filter(|entry| entry.0 == least).count());
        let (place, _) = self.moves.iter().enumerate().filter(|(_, entry)| entry.0 == least).nth(nth)?;
        self.graph.work += self.moves.len() as u64;
        Some(self.moves.swap_remove(place).1)
    }

    /// The best of a few moves, by making each.
    fn try_some(&mut self, random: &mut Random) -> Option<Move> {
        let mut best: Option<(f64, Move)> = None;
        for _ in 0..TRIED {
            let Some(it) = self.take_least(random) else { break };
            let (seat, previous) = (self.graph.seats[it.task as usize], self.graph.before[it.task as usize].machine);
            let Some((first, _)) = self.graph.relocate(it.task, it.seat, it.previous) else { continue };
            self.graph.update_heads(first);
            let cost = self.evaluate();
            if best.is_none_or(|best| cost < best.0) {
                best = Some((cost, it));
            }
            let (back, _) = self.graph.relocate(it.task, seat, previous).expect("it was there before");
            self.graph.update_heads(first.min(back));
        }
        best.map(|best| best.1)
    }

    /// Makes one move, and tells whether there was any. `record` is the least cost since the restart.
    pub(super) fn step(&mut self, record: f64, random: &mut Random) -> bool {
        self.steps += 1;
        self.find_path(random);
        self.list_moves(record);
        self.graph.work += 30;
        while !self.moves.is_empty() {
            let Some(it) = (if self.graph.has_one_goal { self.take_least(random) } else { self.try_some(random) })
            else {
                continue;
            };
            let old = self.graph.seats[it.task as usize];
            let Some((first, last)) = self.graph.relocate(it.task, it.seat, it.previous) else { continue };
            self.forbid(it, old, random);
            self.graph.update(first, last);
            self.cost = self.evaluate();
            return true;
        }
        false
    }

    fn forbid(&mut self, it: Move, old: Seat, random: &mut Random) {
        let (least, most) = self.tuning.tenure;
        let tenure = random.random_range(least..=most.max(least));
        let (until, (first, last)) = (self.steps + u64::from(tenure), it.span);
        if old.mode != it.seat.mode {
            self.modes[old.mode as usize] = self.steps + (f64::from(tenure) * self.tuning.tenure_of_modes) as u64;
        } else if it.is_forward {
            self.path[first + 1..=last].iter().for_each(|&other| self.pairs[entry(it.task, other)] = until);
        } else {
            self.path[first..last].iter().for_each(|&other| self.pairs[entry(other, it.task)] = until);
        }
    }
}
