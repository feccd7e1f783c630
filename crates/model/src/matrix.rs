//! Tables of variables.

use std::ops::Index;

use conche_domain::IntSet;

use crate::{BoolVar, IntVar, Model};

/// Variables in rows and columns. `matrix[row]` is a slice, so `matrix[row][column]` is a variable.
#[derive(Clone, Debug)]
pub struct Matrix<V> {
    rows: Vec<Vec<V>>,
    width: usize,
}

impl<V: Copy> Matrix<V> {
    /// Each row.
    pub fn rows(&self) -> impl ExactSizeIterator<Item = &[V]> + Clone {
        self.rows.iter().map(Vec::as_slice)
    }

    /// Each column.
    pub fn columns(&self) -> impl ExactSizeIterator<Item = Vec<V>> + Clone {
        (0..self.width).map(|column| self.column(column))
    }

    /// One column.
    ///
    /// # Panics
    /// If a row has no such column.
    #[track_caller]
    pub fn column(&self, column: usize) -> Vec<V> {
        self.rows().map(|row| row[column]).collect()
    }

    /// Each variable, row by row.
    pub fn iter(&self) -> impl Iterator<Item = V> + Clone {
        self.rows().flatten().copied()
    }
}

impl<V> Index<usize> for Matrix<V> {
    type Output = [V];

    #[track_caller]
    fn index(&self, row: usize) -> &[V] {
        &self.rows[row]
    }
}

impl Model {
    /// Makes a matrix of integer variables, named `name[0][0]`, `name[0][1]` and so on.
    pub fn int_matrix(&mut self, name: &str, rows: usize, columns: usize, values: impl Into<IntSet>) -> Matrix<IntVar> {
        let values = values.into();
        let rows = (0..rows).map(|row| self.ints(&format!("{name}[{row}]"), columns, values.clone())).collect();
        let matrix = Matrix { rows, width: columns };
        self.name_array(name, matrix.iter());
        matrix
    }

    /// Makes a matrix of Boolean variables, named as in [`int_matrix`](Self::int_matrix).
    pub fn bool_matrix(&mut self, name: &str, rows: usize, columns: usize) -> Matrix<BoolVar> {
        let ints = self.int_matrix(name, rows, columns, 0..=1);
        let as_bools = |row: &[IntVar]| row.iter().map(|&var| BoolVar { var, is_negated: false }).collect();
        Matrix { rows: ints.rows().map(as_bools).collect(), width: columns }
    }
}
