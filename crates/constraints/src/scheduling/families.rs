//! Overload and detectable precedences that count the changes between families.
//!
//! A set of tasks takes its durations, and the least change out of each of its families but the last. A Θ-tree whose
//! nodes know their families bounds that, after Van Cauwelaert, Dejemeppe, Monette and Schaus (*Efficient filtering for
//! the unary resource with family-based transition times*). It prunes the bounds of starts, in O(f n log n) for `f`
//! families.

use conche_engine::{Conflict, Context, Level, Propagator, Reason, Setup, Status};

use super::Task;
use super::gaps::Gaps;
use super::timeline::{Job, Timeline};
use crate::stand_ins::StandIns;

/// A longer change counts as this long, so that their sum stays far from any bound.
const LONGEST_CHANGE: i64 = 1 << 40;

/// Some jobs, and those of them that end latest when they run from the earliest start among them. Sums saturate.
#[derive(Clone, Copy)]
struct Node {
    duration: i64,
    families: u64,
    /// That end, with a change out of each of the `critical` families.
    end: i64,
    critical: u64,
}

impl Node {
    const EMPTY: Self = Self { duration: 0, families: 0, end: i64::MIN, critical: 0 };
}

/// One direction of time.
struct Side {
    line: Timeline,
    /// The least change out of each family.
    changes: Vec<i64>,
}

pub(super) struct Families {
    sides: [Side; 2],
    family_of: Vec<usize>,
    /// Node `k` has the children `2k` and `2k + 1`. The leaves are the jobs by earliest start.
    nodes: Vec<Node>,
    leaf_of: Vec<usize>,
    stand_ins: StandIns,
}

impl Side {
    fn changes_out_of(&self, mut families: u64) -> i64 {
        let mut total = 0;
        while families != 0 {
            total += self.changes[families.trailing_zeros() as usize];
            families &= families - 1;
        }
        total
    }

    fn join(&self, early: Node, late: Node) -> Node {
        let mut node = Node {
            duration: early.duration.saturating_add(late.duration),
            families: early.families | late.families,
            ..late
        };
        if early.families != 0 {
            let changes = self.changes_out_of(late.families & !early.critical);
            let end = early.end.saturating_add(late.duration).saturating_add(changes);
            if end > late.end {
                node.end = end;
                node.critical = early.critical | late.families;
            }
        }
        node
    }
}

impl Families {
    /// The durations of `tasks` include the `paddings` of their families. There is no propagator if the changes add
    /// nothing to those, or if the families do not fit in a word.
    pub(super) fn new(tasks: &[Task], gaps: &Gaps, paddings: &[i64]) -> Option<Self> {
        if gaps.family_count() > u64::BITS as usize {
            return None;
        }
        let rest = |from: usize, to: usize| (gaps.of_families(from, to) - paddings[from]).min(LONGEST_CHANGE);
        let changes = [gaps.least_changes(rest), gaps.least_changes(|to, from| rest(from, to))];
        if changes.iter().flatten().all(|&change| change == 0) {
            return None;
        }
        let side = |way: usize| Side { line: Timeline::new(tasks, way == 1), changes: changes[way].clone() };
        Some(Self {
            sides: [0, 1].map(side),
            family_of: (0..tasks.len()).map(|task| gaps.family(task)).collect(),
            nodes: vec![Node::EMPTY; 2 * tasks.len().next_power_of_two()],
            leaf_of: vec![0; tasks.len()],
            stand_ins: StandIns::default(),
        })
    }

    fn insert(&mut self, way: usize, number: usize) {
        let (side, family) = (&self.sides[way], self.family_of[number]);
        let (job, mut node) = (&side.line.jobs[number], self.leaf_of[number]);
        let end = job.ect() + side.changes[family];
        self.nodes[node] = Node { duration: job.duration, families: 1 << family, end, critical: 1 << family };
        while node > 1 {
            node /= 2;
            self.nodes[node] = side.join(self.nodes[2 * node], self.nodes[2 * node + 1]);
        }
    }

    /// The root, as it would be without one job.
    fn without(&self, way: usize, number: usize) -> Node {
        let (side, mut node, mut joined) = (&self.sides[way], self.leaf_of[number], Node::EMPTY);
        while node > 1 {
            let sibling = self.nodes[node ^ 1];
            joined = if node % 2 == 0 { side.join(joined, sibling) } else { side.join(sibling, joined) };
            node /= 2;
        }
        joined
    }

    /// Adds the fewest latest-starting jobs of the tree that fill the time up to `reach`, with their changes less
    /// `spared(families)`, and that each starts by `latest`.
    fn push_block(
        &self,
        (way, except, reach): (usize, Option<usize>, i64),
        spared: impl Fn(u64) -> i64,
        latest: impl Fn(&Job) -> i64,
        reason: &mut Reason,
    ) {
        let side = &self.sides[way];
        let is_member = |&number: &usize| self.nodes[self.leaf_of[number]].families != 0 && except != Some(number);
        let members = side.line.by_est.iter().rev().map(|(_, number)| number).filter(is_member);
        let (mut work, mut families, mut start) = (0, 0, 0);
        let last = members.clone().position(|number| {
            work += i128::from(side.line.jobs[number].duration);
            families |= 1 << self.family_of[number];
            start = i128::from(reach) - work - i128::from(side.changes_out_of(families) - spared(families));
            start <= side.line.jobs[number].est.into()
        });
        for job in members.take(last.expect("the tree reaches that far") + 1).map(|number| &side.line.jobs[number]) {
            job.push_activity(reason);
            reason.extend([job.starts_from(start), job.start.le(latest(job))]);
        }
    }

    /// The jobs that must end by a deadline fit before it.
    fn check_overload(&mut self, way: usize, cx: &mut Context<'_>) -> Result<(), Conflict> {
        self.nodes.fill(Node::EMPTY);
        for rank in 0..self.leaf_of.len() {
            let (deadline, number) = self.sides[way].line.by_lct.at(rank);
            if !self.sides[way].line.jobs[number].is_confined() {
                continue;
            }
            self.insert(way, number);
            let changes = self.sides[way].changes.iter().enumerate();
            let longest = |families: u64| {
                changes.clone().filter(|(family, _)| families >> family & 1 == 1).fold(0, |most, it| most.max(*it.1))
            };
            let root = self.nodes[1];
            if root.end > deadline && root.end - longest(root.critical) > deadline {
                let latest = |job: &Job| deadline - job.duration;
                let why = cx.because(|_, reason| self.push_block((way, None, deadline + 1), longest, latest, reason));
                return Err(cx.fail(why));
            }
        }
        Ok(())
    }

    /// A job that cannot end before others start comes after them all, and after a change out of each other family.
    fn detect_precedences(&mut self, way: usize, cx: &mut Context<'_>) -> Result<bool, Conflict> {
        self.nodes.fill(Node::EMPTY);
        let (count, mut waiting, mut changed) = (self.leaf_of.len(), 0, false);
        for rank in 0..count {
            let (ect, number) = self.sides[way].line.by_ect.at(rank);
            let job = self.sides[way].line.jobs[number];
            if !job.is_confined() {
                continue;
            }
            while waiting < count && self.sides[way].line.by_lst.at(waiting).0 < ect {
                let before = self.sides[way].line.by_lst.at(waiting).1;
                if self.sides[way].line.jobs[before].is_confined() {
                    self.insert(way, before);
                }
                waiting += 1;
            }
            if self.nodes[1].end <= job.est {
                continue;
            }
            let spared = |families: u64| self.sides[way].changes_out_of(families & 1 << self.family_of[number]);
            let others = self.without(way, number);
            let bound = (others.end - spared(others.critical)).min(job.lst + 1);
            if bound > job.est {
                let why = cx.because(|_, reason| {
                    self.push_block((way, Some(number), bound), spared, |_| ect - 1, reason);
                    job.push_activity(reason);
                    reason.push(job.start.ge(job.est));
                });
                changed |= cx.set_min(job.start, bound, why)?;
            }
        }
        Ok(changed)
    }
}

impl Propagator for Families {
    fn setup(&mut self, cx: &mut Setup<'_>) {
        self.sides[0].line.subscribe(cx);
        self.stand_ins = StandIns::among(cx, self.sides[0].line.times());
    }

    fn level(&self) -> Level {
        Level::Quadratic
    }

    fn propagate(&mut self, cx: &mut Context<'_>) -> Result<Status, Conflict> {
        self.stand_ins.check(cx);
        let mut changed = false;
        for way in 0..2 {
            cx.charge(14 * self.leaf_of.len());
            let line = &mut self.sides[way].line;
            line.read(cx);
            line.by_est.sort(&line.jobs, |job| job.est);
            line.by_lst.sort(&line.jobs, |job| job.lst);
            line.by_ect.sort(&line.jobs, Job::ect);
            line.by_lct.sort(&line.jobs, Job::lct);
            for (rank, (_, number)) in line.by_est.iter().enumerate() {
                self.leaf_of[number] = self.nodes.len() / 2 + rank;
            }
            self.check_overload(way, cx)?;
            changed |= self.detect_precedences(way, cx)?;
        }
        Ok(Status::again_if(changed))
    }
}
