//! The integer solutions of a system of linear equations, as a point and a basis.
//!
//! Each equation is solved for the parameters by Euclid's algorithm on the columns of the basis, which takes one
//! column away (as in the Omega test of Pugh). An equation costs O(n²) steps of that algorithm on n variables.

use num_integer::gcd;

/// The points `origin + t1 * basis[0] + t2 * basis[1] + ...`, for all integers `t`.
#[derive(Clone)]
pub(super) struct Lattice {
    origin: Vec<i128>,
    basis: Vec<Vec<i128>>,
}

/// A number did not fit 128 bits.
pub(super) struct Overflow;

fn dot(terms: &[(i128, usize)], vector: &[i128]) -> Result<i128, Overflow> {
    let add = |sum: i128, &(weight, var): &(i128, usize)| sum.checked_add(weight.checked_mul(vector[var])?);
    terms.iter().try_fold(0, add).filter(|&sum| sum != i128::MIN).ok_or(Overflow)
}

fn subtract(from: &mut [i128], times: i128, vector: &[i128]) -> Result<(), Overflow> {
    from.iter_mut().zip(vector).try_for_each(|(entry, &step)| {
        let difference = times.checked_mul(step).and_then(|step| entry.checked_sub(step));
        difference.filter(|&value| value != i128::MIN).map(|value| *entry = value).ok_or(Overflow)
    })
}

impl Lattice {
    /// All the integer points.
    pub(super) fn whole(dimension: usize) -> Self {
        let unit = |axis| (0..dimension).map(|other| i128::from(other == axis)).collect();
        Self { origin: vec![0; dimension], basis: (0..dimension).map(unit).collect() }
    }

    /// The points at which `terms` add up to `constant`, if there are any. A term is a weight and a coordinate.
    pub(super) fn meet(&self, terms: &[(i128, usize)], constant: i128) -> Result<Option<Self>, Overflow> {
        let rest = constant.checked_sub(dot(terms, &self.origin)?).filter(|&rest| rest != i128::MIN).ok_or(Overflow)?;
        // The one column along which the sum still changes, and by how much.
        let (mut pivot, mut slope, mut basis) = (Vec::new(), 0, Vec::new());
        for mut column in self.basis.iter().cloned() {
            let mut gain = dot(terms, &column)?;
            while gain != 0 {
                subtract(&mut pivot, slope / gain, &column)?;
                (pivot, column, slope, gain) = (column, pivot, gain, slope % gain);
            }
            if !column.is_empty() {
                basis.push(column);
            }
        }
        if rest.checked_rem(slope).unwrap_or(rest) != 0 {
            return Ok(None);
        }
        let mut origin = self.origin.clone();
        subtract(&mut origin, -rest.checked_div(slope).unwrap_or(0), &pivot)?;
        // Any point will do, and a small one keeps the next equation within range.
        for column in &basis {
            let longest = (0..column.len()).max_by_key(|&axis| column[axis].abs()).expect("a column has entries");
            let times = origin[longest] / column[longest];
            subtract(&mut origin, times, column)?;
        }
        Ok(Some(Self { origin, basis }))
    }

    /// A value of the coordinate, and the distance between its values, which is 0 if it has no other.
    pub(super) fn progression(&self, axis: usize) -> (i128, i128) {
        (self.origin[axis], self.basis.iter().fold(0, |step, column| gcd(step, column[axis])))
    }
}
