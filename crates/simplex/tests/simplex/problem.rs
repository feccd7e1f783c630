//! A linear program as plain data, which the tests and the benchmarks share.

use conche_simplex::Simplex;

pub(crate) const INF: f64 = f64::INFINITY;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Column {
    pub lower: f64,
    pub upper: f64,
    pub cost: f64,
}

#[derive(Clone, Debug)]
pub(crate) struct Row {
    pub terms: Vec<(usize, f64)>,
    pub lower: f64,
    pub upper: f64,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Problem {
    pub columns: Vec<Column>,
    pub rows: Vec<Row>,
}

impl Problem {
    pub(crate) fn load(&self) -> Simplex {
        let mut lp = Simplex::new();
        for column in &self.columns {
            lp.add_column(column.lower, column.upper, column.cost);
        }
        for row in &self.rows {
            lp.add_row(row.terms.iter().copied(), row.lower, row.upper);
        }
        lp
    }
}
