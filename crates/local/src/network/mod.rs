//! A model as a network of cells, like a spreadsheet: each cell is a decision or a function of earlier cells, and
//! each constraint is a linear row on them.
//!
//! Its arithmetic wraps. That can only make a proposal wrong, and proposals are checked.

mod builder;
mod evaluation;
mod globals;
mod logic;
mod rule;

use conche_model::{Expr, Model, Relation};
use conche_structure::{Adjacency, Definitions};

use self::builder::Builder;
pub(crate) use self::evaluation::Evaluation;
pub(crate) use self::rule::{Affine, Cell, Linear, Rule};

/// `sum relation 0`
#[derive(Debug)]
pub(crate) struct Row {
    pub(crate) sum: Linear,
    pub(crate) relation: Relation,
    /// How much one move changes the sum, typically. Violations are measured in this unit.
    pub(crate) scale: f64,
}

/// Cells that must differ, which moves keep so.
#[derive(Debug)]
pub(crate) struct Permutation {
    pub(crate) members: Vec<Affine>,
    pub(crate) is_circuit: bool,
}

/// How a cell hears of a change of one of its inputs.
#[derive(Clone, Copy, Debug)]
enum Reader {
    /// A sum, with the input's weight.
    Sum(Cell, i64),
    /// A count of repeats, with the place of the input.
    Repeats(Cell, u32),
    Other(Cell),
}

#[derive(Debug, Default)]
pub(crate) struct Network {
    pub(crate) rules: Vec<Rule>,
    /// The least and the greatest value of each cell.
    pub(crate) ranges: Vec<(i64, i64)>,
    /// What each variable of the model is.
    pub(crate) images: Vec<Affine>,
    pub(crate) rows: Vec<Row>,
    /// What is minimised. The last row then keeps it within a bound.
    pub(crate) objective: Option<Affine>,
    pub(crate) permutations: Vec<Permutation>,
    /// The cells that a row depends on, ascending. The others are never evaluated.
    live: Vec<Cell>,
    rows_of: Adjacency<(u32, i64)>,
    readers: Adjacency<Reader>,
    /// The cells that compare each cell with a value, by that value. A change concerns only two of them.
    comparisons: Adjacency<(i64, Cell)>,
}

impl Network {
    /// There is none if the model has a kind of constraint that cannot be evaluated on integers.
    pub(crate) fn new(
        model: &Model,
        definitions: &Definitions,
        decisions: &[usize],
        objective: Option<&Expr>,
    ) -> Option<Self> {
        let mut network = Builder::new(model, definitions).build(decisions, objective)?;
        network.connect();
        Some(network)
    }

    /// The variable of a decision's cell.
    pub(crate) fn var_of(&self, cell: Cell) -> Option<usize> {
        if let Rule::Decision(var) = self.rules[cell as usize] { Some(var as usize) } else { None }
    }

    /// The cell of a variable that is a decision.
    pub(crate) fn cell_of(&self, var: usize) -> Option<Cell> {
        let cell = self.images[var].cell;
        (self.var_of(cell) == Some(var)).then_some(cell)
    }

    /// The rows that have a term for `cell`, each with the weight of that.
    pub(crate) fn rows_of(&self, cell: Cell) -> &[(u32, i64)] {
        &self.rows_of[cell as usize]
    }

    /// Each decision's cell and variable.
    pub(crate) fn decisions(&self) -> impl Iterator<Item = (Cell, usize)> {
        (1..self.rules.len() as Cell).map_while(|cell| Some((cell, self.var_of(cell)?)))
    }

    fn connect(&mut self) {
        let count = self.rules.len();
        let (mut is_live, mut rows_of) = (vec![false; count], Vec::new());
        for (row, index) in self.rows.iter().zip(0..) {
            for &(weight, cell) in &row.sum.terms {
                is_live[cell as usize] = true;
                rows_of.push((cell, (index, weight)));
            }
        }
        let (mut readers, mut comparisons) = (Vec::new(), Vec::new());
        for (index, rule) in self.rules.iter().enumerate().rev() {
            if !is_live[index] {
                continue;
            }
            let cell = index as Cell;
            self.live.push(cell);
            for (input, place) in rule.inputs().into_iter().zip(0..).filter(|(input, _)| !input.is_constant()) {
                is_live[input.cell as usize] = true;
                match rule {
                    Rule::Is { value, .. } => comparisons.push((input.cell, (*value, cell))),
                    Rule::Sum(_) => readers.push((input.cell, Reader::Sum(cell, input.weight))),
                    Rule::Repeats(_) => readers.push((input.cell, Reader::Repeats(cell, place))),
                    _ => readers.push((input.cell, Reader::Other(cell))),
                }
            }
        }
        self.live.reverse();
        comparisons.sort_unstable();
        self.rows_of = Adjacency::grouping(count, rows_of);
        self.readers = Adjacency::grouping(count, readers);
        self.comparisons = Adjacency::grouping(count, comparisons);
    }
}
