//! What the energy cuts need to know of each task, if it is present: its window, and its tail.
//!
//! The tail is how far the makespan must lie beyond the task's start. A short row in which two columns have the
//! coefficients 1 and -1 is a precedence, with the other columns at their least, and a tail is a path of those. An
//! optional task is probed, which switches its big-M rows on and fixes its duration.

use std::collections::VecDeque;

use conche_engine::{Engine, OnDemand, Store};

use super::Relaxation;
use crate::column::{Affine, Column, is_finite};
use crate::row::Row;

const LONGEST_ROW: usize = 4;
/// How many precedences are followed from an optional task before the tails of the root take over.
const PROBED_DEPTH: usize = 3;
const STEPS_PER_PROBE: usize = 200;
/// The root's tails may be raised this many times for each column, which a cycle of precedences would exceed.
const RAISES_PER_COLUMN: usize = 8;
const LARGEST_GAP: i128 = 1 << 40;

/// `sign * row <= limit`, read as a lower bound of `to` by `from`.
#[derive(Clone, Copy)]
struct Precedence<'a> {
    from: usize,
    to: usize,
    row: &'a Row,
    sign: i64,
    limit: i64,
}

impl Precedence<'_> {
    /// The least value of `to - from` under the bounds of the store.
    fn gap(&self, columns: &[Column], store: &Store) -> Option<i64> {
        let mut gap = -i128::from(self.limit);
        for &(column, weight) in self.row.terms.iter().filter(|term| ![self.from, self.to].contains(&(term.0 as usize)))
        {
            let ((min, max), weight) = (columns[column as usize].origin.range(store), self.sign * weight);
            gap += i128::from(weight)
                * i128::from(Some(if weight > 0 { min } else { max }).filter(|&end| is_finite(end))?);
        }
        (gap.abs() < LARGEST_GAP).then_some(gap as i64)
    }
}

/// The precedences of a relaxation, and the tail of each column at the root.
struct Tails {
    columns: Vec<Column>,
    rows: Vec<Row>,
    /// For each column, the precedences from it: the other column, the place of the row, its sign and its limit.
    leaving: Vec<Vec<(usize, usize, i64, i64)>>,
    of_column: Vec<Option<i64>>,
}

impl Tails {
    fn new(relaxation: &Relaxation, makespan: usize, store: &Store) -> Self {
        let columns = relaxation.lp.columns.clone();
        let all = relaxation.lp.entries.iter().chain(&relaxation.pool.entries).map(|entry| &entry.row);
        let rows: Vec<Row> = all.filter(|row| row.terms.len() <= LONGEST_ROW).cloned().collect();
        let (mut leaving, mut entering) = (vec![Vec::new(); columns.len()], vec![Vec::new(); columns.len()]);
        for (place, row) in rows.iter().enumerate() {
            for (sign, limit) in row.inequalities() {
                let with = |weight| {
                    let wide = row.terms.iter().filter(move |term| term.1 == weight).map(|term| term.0 as usize);
                    wide.filter(|&column| !columns[column].is_binary())
                };
                for (from, to) in with(sign).flat_map(|from| with(-sign).map(move |to| (from, to))) {
                    leaving[from].push((to, place, sign, limit));
                    entering[to].push(Precedence { from, to, row, sign, limit });
                }
            }
        }
        let (mut of_column, mut queue) = (vec![None; columns.len()], VecDeque::from([makespan]));
        of_column[makespan] = Some(0_i64);
        for _ in 0..RAISES_PER_COLUMN * columns.len() {
            let Some(to) = queue.pop_front() else { break };
            for precedence in &entering[to] {
                let tail =
                    precedence.gap(&columns, store).zip(of_column[to]).and_then(|(gap, rest)| gap.checked_add(rest));
                if tail > of_column[precedence.from] {
                    of_column[precedence.from] = tail;
                    queue.push_back(precedence.from);
                }
            }
        }
        Self { columns, rows, leaving, of_column }
    }

    /// The tail of column `from` under the bounds of the store.
    fn probe(&self, from: usize, depth: usize, steps: &mut usize, store: &Store) -> Option<i64> {
        let mut tail = self.of_column[from];
        for &(to, row, sign, limit) in &self.leaving[from] {
            if depth == 0 || *steps == 0 {
                break;
            }
            *steps -= 1;
            let gap = Precedence { from, to, row: &self.rows[row], sign, limit }.gap(&self.columns, store);
            tail = tail.max(gap.and_then(|gap| gap.checked_add(self.probe(to, depth - 1, steps, store)?)));
        }
        tail
    }
}

impl Relaxation {
    /// The one wide column that has a cost, if there is just one.
    fn makespan(&self) -> Option<usize> {
        let columns = &self.lp.columns;
        let mut costly = (0..columns.len()).filter(|&column| columns[column].cost > 0 && !columns[column].is_binary());
        costly.next().filter(|_| costly.next().is_none())
    }

    /// Finds the windows and the tails of the tasks. It does nothing unless the engine is at the relaxation's root,
    /// where it must be at a fixpoint.
    pub fn probe_tasks(engine: &mut Engine, handle: OnDemand<Self>) {
        let (level, relaxation) = (engine.level(), engine.on_demand(handle));
        if level != relaxation.context.len() || relaxation.structures.resources.is_empty() {
            return;
        }
        let (mut resources, makespan) = (relaxation.structures.resources.clone(), relaxation.makespan());
        let tails = makespan.map(|makespan| Tails::new(relaxation, makespan, engine));
        let mut work = relaxation.lp.size() + relaxation.pool.size();
        for task in resources.iter_mut().flat_map(|resource| &mut resource.tasks) {
            let is_optional = engine.truth(task.presence).is_none();
            if is_optional {
                engine.decide(task.presence);
                if engine.propagate().is_err() {
                    engine.backtrack_to(level);
                }
            }
            task.window =
                (task.window.0.max(engine.min(task.start_view)), task.window.1.min(engine.max(task.start_view)));
            task.tail =
                tails.as_ref().zip(task.start.term.filter(|term| term.1 == 1)).and_then(|(tails, (column, _))| {
                    let (depth, mut steps) = (if is_optional { PROBED_DEPTH } else { 0 }, STEPS_PER_PROBE);
                    let tail = tails.probe(column as usize, depth, &mut steps, engine);
                    work += 10 * (STEPS_PER_PROBE - steps);
                    tail?.checked_sub(task.start.constant)
                });
            engine.backtrack_to(level);
        }
        let _ = engine.run_on_demand(handle, |relaxation, cx| {
            relaxation.structures.makespan =
                makespan.map(|column| Affine { term: Some((column as u32, 1)), constant: 0 });
            relaxation.structures.resources = resources;
            cx.charge(4 * work);
            Ok(())
        });
    }
}
