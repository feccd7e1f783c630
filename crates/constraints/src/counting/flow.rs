//! Each row chooses one column, and each column is chosen as often as the bounds of its count allow.
//!
//! A feasible flow is kept and repaired by augmenting paths. A choice stays if it lies on a cycle of the residual graph
//! (Régin's rule for global cardinality), which makes the choices domain consistent. The graph has a node for each
//! column and one for the sink. With `n` rows and `m` columns, a path costs O(nm) and the closure O(m³ / 64). A reason
//! is a cut: the nodes that a search reaches.

use conche_engine::{BoolView, Conflict, Context, IntView, Level, Propagator, Setup, Status, Trigger, Why};

const NONE: usize = usize::MAX;

pub(super) struct Flow {
    /// Row by row. The last column has no count: it takes any number of rows.
    choices: Vec<BoolView>,
    counts: Vec<IntView>,
    /// The column of each row. It is repaired by each run, so backtracking leaves it alone.
    chosen: Vec<usize>,
    loads: Vec<i64>,
    /// For each node that the last search reached: the node before it, and the row that would move.
    parents: Vec<Option<(usize, usize)>>,
    queue: Vec<usize>,
    /// The rows of each column, as linked lists.
    first_row: Vec<usize>,
    next_row: Vec<usize>,
    /// For each node, a bitset of those that it reaches.
    closure: Vec<u64>,
}

impl Flow {
    pub(super) fn new(choices: Vec<BoolView>, counts: Vec<IntView>) -> Self {
        let (columns, nodes) = (counts.len() + 1, counts.len() + 2);
        let rows = choices.len() / columns;
        Self {
            choices,
            counts,
            chosen: vec![NONE; rows],
            loads: vec![0; columns],
            parents: vec![None; nodes],
            queue: Vec::with_capacity(nodes),
            first_row: vec![NONE; columns],
            next_row: vec![NONE; rows],
            closure: vec![0; nodes * nodes.div_ceil(64)],
        }
    }

    /// The node after the columns, so also their number.
    fn sink(&self) -> usize {
        self.loads.len()
    }

    fn choice(&self, row: usize, column: usize) -> BoolView {
        self.choices[row * self.sink() + column]
    }

    fn room(&self, cx: &Context<'_>, column: usize) -> i64 {
        self.counts.get(column).map_or(1, |&count| cx.max(count).max(0) - self.loads[column])
    }

    fn surplus(&self, cx: &Context<'_>, column: usize) -> i64 {
        self.loads[column] - self.counts.get(column).map_or(0, |&count| cx.min(count).max(0))
    }

    fn assign(&mut self, row: usize, column: usize) {
        if let Some(load) = self.loads.get_mut(std::mem::replace(&mut self.chosen[row], column)) {
            *load -= 1;
        }
        if let Some(load) = self.loads.get_mut(column) {
            *load += 1;
        }
    }

    fn reach(&mut self, node: usize, from: usize, row: usize) {
        if self.parents[node].is_none() {
            self.parents[node] = Some((from, row));
            self.queue.push(node);
        }
    }

    fn reach_choices(&mut self, cx: &Context<'_>, row: usize) {
        for column in 0..self.sink() {
            if !cx.is_false(self.choice(row, column)) {
                self.reach(column, self.chosen[row], row);
            }
        }
    }

    /// Moves rows along a path to `target`, from a row that has no column or else from the sink.
    fn augment(&mut self, cx: &mut Context<'_>, source: Option<usize>, target: usize) -> Result<(), Conflict> {
        let sink = self.sink();
        self.first_row.fill(NONE);
        for (row, &column) in self.chosen.iter().enumerate().filter(|(_, column)| **column != NONE) {
            self.next_row[row] = std::mem::replace(&mut self.first_row[column], row);
        }
        self.parents.fill(None);
        self.queue.clear();
        match source {
            Some(row) => self.reach_choices(cx, row),
            None => self.reach(sink, NONE, NONE),
        }
        let mut head = 0;
        while self.parents[target].is_none() {
            let Some(&node) = self.queue.get(head) else {
                let why = self.cut(cx, source, |node| self.parents[node].is_some());
                return Err(cx.fail(why));
            };
            head += 1;
            if node == sink {
                for column in 0..sink {
                    if self.surplus(cx, column) > 0 {
                        self.reach(column, sink, NONE);
                    }
                }
                continue;
            }
            if self.room(cx, node) > 0 {
                self.reach(sink, node, NONE);
            }
            let mut row = self.first_row[node];
            while row != NONE && self.parents[target].is_none() {
                self.reach_choices(cx, row);
                row = self.next_row[row];
            }
        }
        let mut node = target;
        while let Some(&Some((from, row))) = self.parents.get(node) {
            if row != NONE {
                self.assign(row, node);
            }
            node = from;
        }
        Ok(())
    }

    /// Why no row can leave the nodes `inside`, and why no other can join them: either they are full, or the other
    /// columns have none to spare.
    fn cut(&self, cx: &mut Context<'_>, extra_row: Option<usize>, inside: impl Fn(usize) -> bool) -> Why {
        cx.because(|store, reason| {
            let is_confined = |&row: &usize| self.chosen[row] != NONE && inside(self.chosen[row]);
            for row in (0..self.chosen.len()).filter(is_confined).chain(extra_row) {
                let outside = (0..self.sink()).filter(|&column| !inside(column));
                reason.extend(outside.map(|column| !self.choice(row, column).atom()));
            }
            for (column, &count) in self.counts.iter().enumerate() {
                match (inside(self.sink()), inside(column)) {
                    (false, true) => reason.push(count.le(store.max(count))),
                    (true, false) if store.min(count) > 0 => reason.push(count.ge(store.min(count))),
                    _ => {}
                }
            }
        })
    }

    fn repair(&mut self, cx: &mut Context<'_>) -> Result<(), Conflict> {
        for row in 0..self.chosen.len() {
            let column = self.chosen[row];
            if column != NONE && (cx.is_false(self.choice(row, column)) || self.room(cx, column) < 0) {
                self.assign(row, NONE);
            }
        }
        for row in 0..self.chosen.len() {
            if self.chosen[row] == NONE {
                self.augment(cx, Some(row), self.sink())?;
            }
        }
        for column in 0..self.counts.len() {
            while self.surplus(cx, column) < 0 {
                self.augment(cx, None, column)?;
            }
        }
        Ok(())
    }

    fn words(&self) -> usize {
        self.parents.len().div_ceil(64)
    }

    fn reaches(&self, from: usize, to: usize) -> bool {
        self.closure[from * self.words() + to / 64] >> (to % 64) & 1 == 1
    }

    fn link_if(&mut self, condition: bool, from: usize, to: usize) {
        let word = from * self.words() + to / 64;
        self.closure[word] |= u64::from(condition) << (to % 64);
    }

    fn close(&mut self, cx: &Context<'_>) {
        let (sink, words) = (self.sink(), self.words());
        self.closure.fill(0);
        for column in 0..sink {
            self.link_if(true, column, column);
            self.link_if(self.room(cx, column) > 0, column, sink);
            self.link_if(self.surplus(cx, column) > 0, sink, column);
        }
        for row in 0..self.chosen.len() {
            for column in 0..sink {
                self.link_if(!cx.is_false(self.choice(row, column)), self.chosen[row], column);
            }
        }
        for via in 0..=sink {
            for from in 0..=sink {
                if self.reaches(from, via) {
                    (0..words).for_each(|word| self.closure[from * words + word] |= self.closure[via * words + word]);
                }
            }
        }
    }
}

impl Propagator for Flow {
    fn setup(&mut self, cx: &mut Setup<'_>) {
        cx.on_each(&self.choices, Trigger::Max);
        cx.on_each(&self.counts, Trigger::Bounds);
    }

    fn level(&self) -> Level {
        Level::Quadratic
    }

    fn propagate(&mut self, cx: &mut Context<'_>) -> Result<Status, Conflict> {
        cx.charge(self.chosen.len() * self.sink() / 2);
        self.repair(cx)?;
        self.close(cx);
        // A count may share its variable with a choice, so that pruning moves it: a reason only gets stronger by that.
        let mut changed = false;
        for column in 0..self.sink() {
            let mut cut = None;
            for row in 0..self.chosen.len() {
                if !self.reaches(column, self.chosen[row]) && !cx.is_false(self.choice(row, column)) {
                    let why = *cut.get_or_insert_with(|| self.cut(cx, None, |node| self.reaches(column, node)));
                    changed |= cx.set_true(!self.choice(row, column), why)?;
                }
            }
        }
        Ok(Status::again_if(changed))
    }
}
