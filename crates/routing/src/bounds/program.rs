//! The two-index linear program of routes (Laporte, Nobert and Desrochers), on few of its edges.
//!
//! Each stop has two edges, or is left out for its prize. Its edges at the depot are one out and one back, and the cuts
//! say how many vehicles a set needs. The simplex sees only short edges. Its duals are then rounded to integers and
//! priced against *every* edge, which gives a bound that holds whatever they are, and shows which edges to add.

use conche_simplex::{BasisStatus, Limits, Simplex, Status};
use fixedbitset::FixedBitSet;
use rustc_hash::FxHashSet;

use super::cuts::{Cut, Needs};
use super::{Edges, Known, Method};

const NEIGHBORS: usize = 8;
/// Duals are whole multiples of one part in so many.
const PRECISION: i128 = 1 << 16;
/// The work of the simplex in one step.
const SIMPLEX_WORK: u64 = 4_000_000;
/// No set that is grown has more stops, and no more rings are tried.
const LARGEST_SET: usize = 150;
const MOST_RINGS: usize = 40;
/// It ends when so many rounds in a row have each gained less than one part in so many.
const PATIENCE: u32 = 6;
const LEAST_GAIN: i128 = 1000;
/// It also ends when it is further behind another bound than a part of its value, which shrinks so in each round.
const CATCHING_UP: f64 = 0.3;
/// The row of a stop's degree has its number. That of the depot says that as many vehicles come back as go out.
const BALANCE: usize = 0;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Column {
    /// The lesser vertex comes first.
    Edge(u32, u32),
    Out(u32),
    Back(u32),
    LeftOut(u32),
}

#[derive(Debug)]
pub(super) struct Program {
    needs: Needs,
    simplex: Simplex,
    columns: Vec<Column>,
    /// Their rows follow those of the vertices.
    cuts: Vec<Cut>,
    best: Option<i128>,
    /// The last optimum of the simplex, and the rounds that have not raised that.
    value: f64,
    vain_rounds: u32,
    rounds: usize,
    /// The work of the simplex when its duals were last priced, and all other work.
    priced_at: u64,
    work: u64,
}

impl Column {
    /// The vertices at its ends. A depot is 0.
    fn ends(self) -> [u32; 2] {
        match self {
            Self::Edge(a, b) => [a, b],
            Self::Out(stop) | Self::Back(stop) => [0, stop],
            Self::LeftOut(stop) => [stop, stop],
        }
    }

    fn cost(self, edges: &Edges) -> i64 {
        match self {
            Self::Edge(a, b) => edges.edge(a as usize, b as usize),
            Self::Out(stop) => edges.arc(0, stop as usize),
            Self::Back(stop) => edges.arc(stop as usize, 0),
            Self::LeftOut(stop) => edges.prize(stop as usize).unwrap_or(0),
        }
    }

    fn balance(self) -> i32 {
        i32::from(matches!(self, Self::Out(_))) - i32::from(matches!(self, Self::Back(_)))
    }
}

fn long_columns(edges: &Edges) -> impl Iterator<Item = Column> {
    let optional =
        (1..edges.vertices()).filter(|&stop| edges.prize(stop).is_some()).map(|stop| Column::LeftOut(stop as u32));
    (1..edges.vertices() as u32).flat_map(|stop| [Column::Out(stop), Column::Back(stop)]).chain(optional)
}

impl Program {
    pub(super) fn new(edges: &Edges) -> Self {
        let (simplex, columns, cuts) = Default::default();
        Self {
            needs: Needs::new(edges),
            simplex,
            columns,
            cuts,
            best: None,
            value: f64::MIN,
            vain_rounds: 0,
            rounds: 0,
            priced_at: 0,
            work: 0,
        }
    }

    /// Makes the simplex anew, since it takes no column into a row that it has.
    fn build(&mut self, edges: &Edges) {
        self.work += std::mem::take(&mut self.simplex).work() + 20 * self.columns.len() as u64;
        self.priced_at = 0;
        let mut rows = vec![Vec::new(); edges.vertices()];
        for &column in &self.columns {
            let index = self.simplex.add_column(0.0, 1.0, column.cost(edges) as f64);
            column.ends().into_iter().filter(|&end| end != 0).for_each(|end| rows[end as usize].push((index, 1.0)));
            if column.balance() != 0 {
                rows[BALANCE].push((index, column.balance().into()));
            }
        }
        for (vertex, row) in rows.into_iter().enumerate() {
            let degree = if vertex == BALANCE { 0.0 } else { 2.0 };
            self.simplex.add_row(row, degree, degree);
        }
        for cut in std::mem::take(&mut self.cuts) {
            self.add_cut(edges, cut);
        }
    }

    fn add_cut(&mut self, edges: &Edges, cut: Cut) {
        let mut is_inside = FixedBitSet::with_capacity(edges.vertices());
        is_inside.extend(cut.members.iter().map(|&vertex| vertex as usize));
        let crosses = |column: &Column| is_inside[column.ends()[0] as usize] != is_inside[column.ends()[1] as usize];
        let terms =
            self.columns.iter().enumerate().filter(|(_, column)| crosses(column)).map(|(index, _)| (index, 1.0));
        self.simplex.add_row(terms, 2.0 * cut.vehicles as f64, f64::INFINITY);
        self.work += self.columns.len() as u64;
        self.cuts.push(cut);
    }

    /// The bound that the duals prove, and for each stop the edge that would lower the simplex's optimum most.
    fn price(&mut self, edges: &Edges) -> (i128, Vec<Column>) {
        let count = edges.vertices();
        let whole = |dual: &f64| i128::from((dual * PRECISION as f64) as i64);
        let (of_vertices, of_cuts) = self.simplex.duals().split_at(count);
        let mut duals: Vec<i128> = of_vertices.iter().map(whole).collect();
        let balance = std::mem::take(&mut duals[BALANCE]);
        let active: Vec<(i128, &Cut)> = of_cuts.iter().map(whole).zip(&self.cuts).filter(|cut| cut.0 > 0).collect();
        let mut bound = 2 * duals.iter().sum::<i128>()
            + active.iter().map(|(dual, cut)| 2 * dual * i128::from(cut.vehicles)).sum::<i128>();
        // An edge crosses the cuts that have just one of its ends: those of each, less twice those of both.
        let (mut reach, mut cuts_of) = (duals.clone(), vec![Vec::new(); count]);
        for (index, (dual, cut)) in active.iter().enumerate() {
            for &vertex in &cut.members {
                reach[vertex as usize] += dual;
                cuts_of[vertex as usize].push(index);
            }
        }
        for column in long_columns(edges) {
            let stop = column.ends()[1] as usize;
            let paid = if let Column::LeftOut(_) = column {
                2 * duals[stop]
            } else {
                reach[stop] + balance * i128::from(column.balance())
            };
            bound += (PRECISION * i128::from(column.cost(edges)) - paid).min(0);
        }
        let known: FxHashSet<Column> = self.columns.iter().copied().collect();
        let (mut entering, mut shared) = (Vec::new(), vec![0; count]);
        for a in 1..count {
            shared.fill(0);
            for (dual, cut) in cuts_of[a].iter().map(|&index| active[index]) {
                let later = &cut.members[cut.members.partition_point(|&vertex| vertex as usize <= a)..];
                later.iter().for_each(|&vertex| shared[vertex as usize] += dual);
                self.work += later.len() as u64 / 3;
            }
            let mut best = (-PRECISION / 4, None);
            for b in a + 1..count {
                let reduced = PRECISION * i128::from(edges.edge(a, b)) - reach[a] - reach[b] + 2 * shared[b];
                bound += reduced.min(0);
                if reduced < best.0 && !known.contains(&Column::Edge(a as u32, b as u32)) {
                    best = (reduced, Some(Column::Edge(a as u32, b as u32)));
                }
            }
            entering.extend(best.1);
        }
        self.work += count.pow(2) as u64;
        self.priced_at = self.simplex.work();
        ((bound + PRECISION - 1).div_euclid(PRECISION), entering)
    }

    /// Drops the cuts that have slack, and adds some that the point breaks. Tells whether there are any.
    fn cut(&mut self, edges: &Edges) -> bool {
        let mut neighbors = vec![Vec::new(); edges.vertices()];
        for (column, &value) in self.columns.iter().zip(self.simplex.values()).filter(|entry| *entry.1 > 1e-6) {
            let [a, b] = column.ends();
            if a != b {
                neighbors[a as usize].push((b, value));
                neighbors[b as usize].push((a, value));
            }
        }
        let first = edges.vertices();
        let is_slack = |index: usize| {
            self.simplex.row_status(first + index) == BasisStatus::Basic
                && self.simplex.activity(first + index) > 2.0 * self.cuts[index].vehicles as f64 + 0.5
        };
        let slack: Vec<usize> = (0..self.cuts.len()).filter(|&index| is_slack(index)).collect();
        if self.simplex.remove_rows(&slack.iter().map(|index| first + index).collect::<Vec<_>>()).is_ok() {
            slack.iter().rev().for_each(|&index| _ = self.cuts.remove(index));
        }
        // Each round begins at another stop, so that other sets come first.
        let (cuts, work) = self.needs.separate(&neighbors, LARGEST_SET, self.rounds * 7919);
        self.work += work;
        let has_any = !cuts.is_empty();
        cuts.into_iter().for_each(|cut| self.add_cut(edges, cut));
        has_any
    }
}

impl Method for Program {
    fn step(&mut self, edges: &Edges, known: Known) -> Option<i128> {
        if self.columns.is_empty() {
            self.columns.extend(long_columns(edges));
            self.columns.extend(edges.short_edges(NEIGHBORS).into_iter().map(|[a, b]| Column::Edge(a, b)));
            self.cuts = self.needs.rings(edges, MOST_RINGS);
            self.work += 2 * edges.vertices().pow(2) as u64;
            self.build(edges);
        }
        let status = self.simplex.solve(Limits::NONE.work(SIMPLEX_WORK));
        if status == Status::Limit && self.simplex.work() - self.priced_at < 4 * edges.vertices().pow(2) as u64 {
            return None;
        }
        let (bound, entering) = self.price(edges);
        self.best = self.best.max(Some(bound));
        if status == Status::Optimal {
            let value = self.simplex.objective();
            let has_gained = (value - self.value).abs() * LEAST_GAIN as f64 > value.abs();
            self.vain_rounds = if has_gained { 0 } else { self.vain_rounds + 1 };
            self.value = value;
            self.rounds += 1;
            // Starting anew is dear, so missing edges wait until they cost the bound much.
            let is_lagging = (value - bound as f64) * LEAST_GAIN as f64 > 10.0 * value.abs();
            let has_cuts = self.cut(edges);
            if !entering.is_empty() && (is_lagging || !has_cuts || self.vain_rounds == PATIENCE / 2) {
                self.columns.extend(entering);
                self.build(edges);
            } else if !has_cuts {
                self.vain_rounds = PATIENCE;
            }
            if known
                .bound
                .is_some_and(|other| other as f64 - value > CATCHING_UP.powi(self.rounds as i32) * value.abs())
            {
                self.vain_rounds = PATIENCE;
            }
        } else if status != Status::Limit {
            self.vain_rounds = PATIENCE;
        }
        self.best
    }

    fn is_done(&self) -> bool {
        self.vain_rounds >= PATIENCE
    }

    fn work(&self) -> u64 {
        self.work + self.simplex.work()
    }
}
