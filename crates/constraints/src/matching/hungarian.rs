//! `total` is at least the weight of the lightest assignment, by the Hungarian method.
//!
//! Rows and columns have potentials, such that each edge left has a *reduced cost*, its weight less both potentials, of
//! at least 0, and each edge of the matching one of 0. Any assignment weighs the sum of the potentials plus its reduced
//! costs. So an edge goes if its reduced cost, plus the least that the row it displaces must pay, exceeds the slack.
//!
//! There are two abstract events (Laburthe and the OCRE team, "CHOCO: implementing a CP kernel", 4.6). The loss of an
//! edge of the matching costs one shortest path, O(m²) for `m` columns. The loss of another edge leaves the matching
//! optimal, and needs only the filter. Rows of weight 0 make the matrix square.

use conche_engine::{Conflict, Context, IntView, Level, Notice, Propagator, Reason, Setup, Status, Store, Trigger};
use conche_trail::Rev;

const UNREACHED: i64 = i64::MAX;

pub(super) struct Hungarian {
    xs: Box<[IntView]>,
    weights: Vec<i64>,
    total: IntView,
    side: usize,
    row_potentials: Vec<Rev<i64>>,
    column_potentials: Vec<Rev<i64>>,
    /// The two directions of the matching. `side` stands for no mate.
    column_of: Vec<Rev<usize>>,
    row_of: Vec<Rev<usize>>,
    /// The first abstract event. It may outlive a failure, which only costs a scan.
    lost_matched_edge: bool,
    paths: Vec<Path>,
}

/// The shortest path so far to a column.
#[derive(Clone, Copy)]
struct Path {
    length: i64,
    last_row: usize,
    is_final: bool,
}

impl Hungarian {
    pub(super) fn new(xs: &[IntView], weights: Vec<i64>, total: IntView) -> Self {
        let side = weights.len() / xs.len();
        Self {
            xs: xs.into(),
            weights,
            total,
            side,
            row_potentials: Vec::new(),
            column_potentials: Vec::new(),
            column_of: Vec::new(),
            row_of: Vec::new(),
            lost_matched_edge: false,
            paths: Vec::with_capacity(side),
        }
    }

    fn weight(&self, row: usize, column: usize) -> i64 {
        self.weights.get(row * self.side + column).copied().unwrap_or(0)
    }

    fn has_edge(&self, store: &Store, row: usize, column: usize) -> bool {
        self.xs.get(row).is_none_or(|&x| store.contains(x, column as i64))
    }

    fn reduced_cost(&self, store: &Store, row: usize, column: usize) -> i64 {
        self.weight(row, column) - store.get(self.row_potentials[row]) - store.get(self.column_potentials[column])
    }

    fn repair(&mut self, cx: &mut Context<'_>) -> Result<(), Conflict> {
        for row in 0..self.xs.len() {
            let column = cx.get(self.column_of[row]);
            if column != self.side && !self.has_edge(cx, row, column) {
                cx.set(self.column_of[row], self.side);
                cx.set(self.row_of[column], self.side);
            }
        }
        for row in 0..self.side {
            if cx.get(self.column_of[row]) == self.side {
                let end = self.find_path(cx, row)?;
                self.augment(cx, row, end);
            }
        }
        Ok(())
    }

    /// Dijkstra's algorithm on reduced costs, from a row without a mate to the nearest column without one.
    fn find_path(&mut self, cx: &mut Context<'_>, start: usize) -> Result<usize, Conflict> {
        self.paths.clear();
        self.paths.resize(self.side, Path { length: UNREACHED, last_row: start, is_final: false });
        let (mut row, mut length) = (start, 0);
        loop {
            let mut nearest = (UNREACHED, 0);
            for column in 0..self.side {
                if self.paths[column].is_final {
                    continue;
                }
                let through = length + self.reduced_cost(cx, row, column);
                if through < self.paths[column].length && self.has_edge(cx, row, column) {
                    self.paths[column] = Path { length: through, last_row: row, is_final: false };
                }
                nearest = nearest.min((self.paths[column].length, column));
            }
            if nearest.0 == UNREACHED {
                let why = cx.because(|store, reason| self.explain_hall_set(store, start, reason));
                return Err(cx.fail(why));
            }
            self.paths[nearest.1].is_final = true;
            (row, length) = (cx.get(self.row_of[nearest.1]), nearest.0);
            if row == self.side {
                return Ok(nearest.1);
            }
        }
    }

    fn augment(&self, cx: &mut Context<'_>, start: usize, end: usize) {
        let shift = |cx: &mut Context<'_>, cell: Rev<i64>, by: i64| cx.set(cell, cx.get(cell) + by);
        let length = self.paths[end].length;
        shift(cx, self.row_potentials[start], length);
        for (column, path) in self.paths.iter().enumerate().filter(|(_, path)| path.length < length) {
            shift(cx, self.row_potentials[cx.get(self.row_of[column])], length - path.length);
            shift(cx, self.column_potentials[column], path.length - length);
        }
        let mut column = end;
        while column != self.side {
            let row = self.paths[column].last_row;
            let freed = cx.get(self.column_of[row]);
            cx.set(self.column_of[row], column);
            cx.set(self.row_of[column], row);
            column = freed;
        }
    }

    /// The rows that a failed search reached have one column too few. No padding row is among them: it has every edge.
    fn explain_hall_set(&self, store: &Store, start: usize, reason: &mut Reason) {
        let columns = |is_final| (0..self.side).filter(move |&column| self.paths[column].is_final == is_final);
        for row in columns(true).map(|column| store.get(self.row_of[column])).chain([start]) {
            reason.extend(columns(false).map(|column| self.xs[row].ne(column as i64)));
        }
    }

    /// The lost edges that would undercut the bound: those with a negative reduced cost.
    fn explain_bound(&self, store: &Store, reason: &mut Reason) {
        (0..self.xs.len()).for_each(|row| self.push_cheaper(store, row, 0, reason));
    }

    fn push_cheaper(&self, store: &Store, row: usize, than: i64, reason: &mut Reason) {
        let is_cheaper = |&column: &usize| self.reduced_cost(store, row, column) < than;
        let lost = (0..self.side).filter(is_cheaper).filter(|&column| !self.has_edge(store, row, column));
        reason.extend(lost.map(|column| self.xs[row].ne(column as i64)));
    }

    /// Removes the edges that cost more than `slack`, and tells whether there were any.
    fn filter(&self, cx: &mut Context<'_>, slack: i64) -> Result<bool, Conflict> {
        let (limit, mut changed) = (self.total.le(cx.max(self.total)), false);
        let mut plain_reason = None;
        for column in 0..self.side {
            let owner = cx.get(self.row_of[column]);
            let others = (0..self.side).filter(|&other| other != column && self.has_edge(cx, owner, other));
            let regret = others.map(|other| self.reduced_cost(cx, owner, other)).min().unwrap_or(UNREACHED);
            let mut regret_reason = None;
            for (row, &x) in self.xs.iter().enumerate() {
                let cost = self.reduced_cost(cx, row, column);
                if row == owner || cost.saturating_add(regret) <= slack || !self.has_edge(cx, row, column) {
                    continue;
                }
                let needs_regret = cost <= slack && owner < self.xs.len();
                let known = if needs_regret { &mut regret_reason } else { &mut plain_reason };
                let why = *known.get_or_insert_with(|| {
                    cx.because(|store, reason| {
                        reason.push(limit);
                        self.explain_bound(store, reason);
                        if needs_regret {
                            self.push_cheaper(store, owner, regret, reason);
                        }
                    })
                });
                changed |= cx.remove(x, column as i64, why)?;
            }
        }
        Ok(changed)
    }
}

impl Propagator for Hungarian {
    fn setup(&mut self, cx: &mut Setup<'_>) {
        for row in 0..self.side {
            let lightest = (0..self.side).map(|column| self.weight(row, column)).min().unwrap_or(0);
            let trail = cx.trail_mut();
            self.row_potentials.push(trail.cell(lightest));
            self.column_potentials.push(trail.cell(0));
            self.column_of.push(trail.cell(self.side));
            self.row_of.push(trail.cell(self.side));
        }
        self.xs.iter().enumerate().for_each(|(row, &x)| cx.advise(x, Trigger::Domain, row));
        cx.on(self.total, Trigger::Max);
    }

    fn level(&self) -> Level {
        Level::Heavy
    }

    fn notify(&mut self, cx: &mut Notice<'_>, row: usize) -> bool {
        self.lost_matched_edge |= !self.has_edge(cx, row, cx.get(self.column_of[row]));
        true
    }

    fn propagate(&mut self, cx: &mut Context<'_>) -> Result<Status, Conflict> {
        cx.charge(self.xs.len().pow(2) / 2);
        if std::mem::take(&mut self.lost_matched_edge) || cx.is_fresh() {
            self.repair(cx)?;
        }
        let bound: i64 = (0..self.xs.len()).map(|row| self.weight(row, cx.get(self.column_of[row]))).sum();
        if bound > cx.min(self.total) {
            let why = cx.because(|store, reason| self.explain_bound(store, reason));
            cx.set_min(self.total, bound, why)?;
        }
        let slack = cx.max(self.total) - bound;
        self.filter(cx, slack).map(Status::again_if)
    }
}
