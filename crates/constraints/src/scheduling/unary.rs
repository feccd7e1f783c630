//! The rules of a disjunctive resource: detectable precedences, overload, edge finding, not-first and not-last.
//!
//! Each is run forwards and mirrored, in O(n log n), and a dearer one only when the cheaper ones find nothing. They
//! prune the bounds of starts, short of bounds consistency, which is NP-hard. The algorithms are Vilím's (*Global
//! Constraints in Scheduling*). A reason names the fewest latest-starting jobs, in the widest window that will do.
//!
//! Detectable precedences and edge finding also rule out an undecided job that they would start too late, or that
//! would overload the resource. Its start is left as it is, since other options may share it.

use conche_engine::{Conflict, Context, Inequalities, IntView, Level, Point, Propagator, Reason, Setup, Status, Store};

use super::overlap::state_overloads;
use super::theta_tree::ThetaTree;
use super::timeline::{Job, Timeline};
use super::{DisjunctiveRules, Task};
use crate::stand_ins::StandIns;

/// Prunes, and tells whether it changed anything.
type Rule = fn(&mut Timeline, &mut ThetaTree, &mut Context<'_>) -> Result<bool, Conflict>;

pub(super) struct Unary {
    lines: [Timeline; 2],
    trees: [ThetaTree; 2],
    /// Each rule, with the number of directions that it runs in.
    rules: Vec<(Rule, usize)>,
    stand_ins: StandIns,
}

impl Unary {
    pub(super) fn new(tasks: &[Task], chosen: DisjunctiveRules) -> Self {
        let rules: [(bool, Rule, usize); 4] = [
            (chosen.detectable_precedences, detect_precedences, 2),
            (chosen.overload && !chosen.edge_finding, check_overload, 1),
            (chosen.edge_finding, find_edges, 2),
            (chosen.not_first_not_last, not_last, 2),
        ];
        let rules = rules.into_iter().filter_map(|(is_on, rule, ways)| is_on.then_some((rule, ways))).collect();
        let trees = [(); 2].map(|()| ThetaTree::new(tasks.len()));
        Self { lines: Timeline::both_ways(tasks), trees, rules, stand_ins: StandIns::default() }
    }
}

impl Propagator for Unary {
    fn setup(&mut self, cx: &mut Setup<'_>) {
        self.lines[0].subscribe(cx);
        self.stand_ins = StandIns::among(cx, self.lines[0].times());
    }

    fn level(&self) -> Level {
        Level::Subquadratic
    }

    fn propagate(&mut self, cx: &mut Context<'_>) -> Result<Status, Conflict> {
        self.stand_ins.check(cx);
        for (line, tree) in self.lines.iter_mut().zip(&mut self.trees) {
            line.read(cx);
            line.by_est.sort(&line.jobs, |job| job.est);
            tree.arrange(line);
            cx.charge(2 * line.jobs.len());
        }
        for &(rule, ways) in &self.rules {
            let mut changed = false;
            for (line, tree) in self.lines.iter_mut().zip(&mut self.trees).take(ways) {
                cx.charge(4 * line.jobs.len());
                changed |= rule(line, tree, cx)?;
            }
            if changed {
                return Ok(Status::Again);
            }
        }
        Ok(Status::Fixpoint)
    }

    fn cases(&self, store: &Store, point: Point<'_>, rows: &mut Inequalities) {
        let one = IntView::constant(1);
        state_overloads(self.lines[0].jobs.iter().map(|job| (job.task, one)), one, store, point, rows);
    }
}

/// Jobs that cannot all be done before `reach`.
struct Block<I> {
    jobs: I,
    /// They all start here or later, and their durations fill the time up to `reach`.
    start: i128,
}

/// The shortest such block among the jobs of the tree, with `toggled` added if it is out and removed if it is in.
fn block<'a>(
    jobs: &'a [Job],
    tree: &'a ThetaTree,
    toggled: Option<usize>,
    reach: i64,
) -> Block<impl Iterator<Item = &'a Job> + Clone> {
    let members =
        tree.backwards().filter(move |&job| tree.contains(job) != (toggled == Some(job))).map(|job| &jobs[job]);
    let mut start = i128::from(reach);
    let last = members.clone().position(|job| {
        start -= i128::from(job.duration);
        start <= job.est.into()
    });
    Block { jobs: members.take(last.expect("the tree reaches that far") + 1), start }
}

impl<'a, I: Iterator<Item = &'a Job> + Clone> Block<I> {
    fn latest_start(&self) -> i64 {
        self.jobs.clone().map(|job| job.lst).max().expect("a block has a job")
    }

    /// Adds that the jobs start between the start of the block and `latest`, if that gives a time.
    fn push(&self, reason: &mut Reason, latest: impl Fn(&Job) -> Option<i128>) {
        for job in self.jobs.clone() {
            job.push_activity(reason);
            reason.push(job.starts_from(self.start));
            reason.extend(latest(job).map(|time| job.starts_by(time)));
        }
    }
}

fn ending_by(deadline: i64) -> impl Fn(&Job) -> Option<i128> + Copy {
    move |job| Some(i128::from(deadline) - i128::from(job.duration))
}

/// Starts an active job at `bound` or later, and rules out an undecided one that cannot. `give` says why.
fn raise(job: &Job, bound: i64, cx: &mut Context<'_>, give: impl FnOnce(&mut Reason)) -> Result<bool, Conflict> {
    if !job.is_active && bound <= job.lst {
        return Ok(false);
    }
    let why = cx.because(|_, reason| {
        give(reason);
        reason.push(job.task.duration.ge(job.duration));
        reason.push(if job.is_active { job.task.present.atom() } else { job.start.le(job.lst) });
    });
    if job.is_active { cx.set_min(job.start, bound, why) } else { cx.set_true(!job.task.present, why) }
}

/// A job that cannot end before others start comes after them all.
fn detect_precedences(line: &mut Timeline, tree: &mut ThetaTree, cx: &mut Context<'_>) -> Result<bool, Conflict> {
    let Timeline { jobs, by_lst, by_ect, .. } = line;
    by_lst.sort(jobs, |job| job.lst);
    by_ect.sort(jobs, Job::ect);
    tree.clear();
    let (mut waiting, mut changed) = (by_lst.iter().filter(|&(_, job)| jobs[job].is_active).peekable(), false);
    for (ect, number) in by_ect.iter().filter(|&(_, job)| jobs[job].is_active || jobs[job].is_undecided) {
        while let Some((_, before)) = waiting.next_if(|&(lst, _)| lst < ect) {
            tree.insert(before, &jobs[before]);
        }
        let job = &jobs[number];
        if tree.ect() <= job.est {
            continue;
        }
        let bound = tree.ect_without(number).min(job.lst + 1);
        if bound <= job.est {
            continue;
        }
        changed |= raise(job, bound, cx, |reason| {
            let before = block(jobs, tree, tree.contains(number).then_some(number), bound);
            let latest = i128::from(before.latest_start());
            before.push(reason, |_| Some(latest));
            reason.push(job.starts_from(latest + 1 - i128::from(job.duration)));
        })?;
    }
    Ok(changed)
}

fn fail_if_overloaded(jobs: &[Job], tree: &ThetaTree, deadline: i64, cx: &mut Context<'_>) -> Result<(), Conflict> {
    if tree.ect() <= deadline {
        return Ok(());
    }
    let why = cx.because(|_, reason| block(jobs, tree, None, deadline + 1).push(reason, ending_by(deadline)));
    Err(cx.fail(why))
}

/// The jobs that must end by a deadline fit before it.
fn check_overload(line: &mut Timeline, tree: &mut ThetaTree, cx: &mut Context<'_>) -> Result<bool, Conflict> {
    let Timeline { jobs, by_lct, .. } = line;
    by_lct.sort(jobs, Job::lct);
    tree.clear();
    for (deadline, job) in by_lct.iter().filter(|&(_, job)| jobs[job].is_confined()) {
        tree.insert(job, &jobs[job]);
        fail_if_overloaded(jobs, tree, deadline, cx)?;
    }
    Ok(false)
}

/// A job that does not fit before a deadline together with those that must comes after them all.
fn find_edges(line: &mut Timeline, tree: &mut ThetaTree, cx: &mut Context<'_>) -> Result<bool, Conflict> {
    let Timeline { jobs, by_lct, .. } = line;
    by_lct.sort(jobs, Job::lct);
    tree.fill(jobs);
    let mut changed = false;
    for (deadline, last) in by_lct.iter().rev().filter(|&(_, job)| jobs[job].is_confined()) {
        fail_if_overloaded(jobs, tree, deadline, cx)?;
        while let Some(number) = tree.grey_beyond(deadline) {
            let job = &jobs[number];
            let push_overload = |reason: &mut Reason| {
                let overload = block(jobs, tree, Some(number), deadline + 1);
                for other in overload.jobs {
                    reason.push(other.starts_from(overload.start));
                    if !std::ptr::eq(other, job) {
                        other.push_activity(reason);
                        reason.push(other.start.le(deadline - other.duration));
                    }
                }
            };
            let bound = tree.ect().min(job.lst + 1);
            if job.is_undecided && job.lct() <= deadline {
                let why = cx.because(|_, reason| {
                    push_overload(reason);
                    reason.extend([job.task.duration.ge(job.duration), job.start.le(deadline - job.duration)]);
                });
                changed |= cx.set_true(!job.task.present, why)?;
            } else if bound > job.est {
                changed |= raise(job, bound, cx, |reason| {
                    push_overload(reason);
                    block(jobs, tree, None, bound).push(reason, ending_by(deadline));
                })?;
            }
            tree.remove_grey(number);
        }
        tree.make_grey(last);
    }
    Ok(changed)
}

/// A job that cannot start after a set has ended must end before one of the set starts.
fn not_last(line: &mut Timeline, tree: &mut ThetaTree, cx: &mut Context<'_>) -> Result<bool, Conflict> {
    let Timeline { jobs, by_lst, by_lct, .. } = line;
    by_lst.sort(jobs, |job| job.lst);
    by_lct.sort(jobs, Job::lct);
    tree.clear();
    let (mut waiting, mut changed) = (by_lst.iter().filter(|&(_, job)| jobs[job].is_confined()).peekable(), false);
    for (lct, number) in by_lct.iter().filter(|&(_, job)| jobs[job].is_confined()) {
        while let Some((_, other)) = waiting.next_if(|&(lst, _)| lst < lct) {
            tree.insert(other, &jobs[other]);
        }
        let job = &jobs[number];
        if tree.ect_without(number) > job.lst {
            let others = block(jobs, tree, Some(number), job.lst + 1);
            let latest = others.latest_start();
            let why = cx.because(|_, reason| {
                others.push(reason, |_| Some(latest.into()));
                job.push_activity(reason);
                reason.push(job.start.le(job.lst));
            });
            changed |= cx.set_max(job.start, latest - job.duration, why)?;
        }
    }
    Ok(changed)
}
