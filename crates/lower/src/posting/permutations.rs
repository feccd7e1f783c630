//! Clauses that say of each value of a permutation that some variable takes it.
//!
//! All-different finds the same by a Hall set. But that reason names nearly all the values that the variables have
//! lost, where the clause names one for each. Without learning the clauses only cost time.

use conche_domain::IntSet;
use conche_model::{Expr, Fault, Global, Kind, Strength};

use super::Views;

/// The clauses take the square of this span.
const WIDEST: u64 = 128;

impl Views<'_> {
    /// Posts those clauses if `kind` is an all-different with as many values as variables.
    pub(super) fn cover_values(&mut self, kind: &Kind) -> Result<(), Fault> {
        let Kind::Global { global, strength: Strength::Auto | Strength::Domain, .. } = kind else { return Ok(()) };
        let Global::AllDifferent { xs } = &**global else { return Ok(()) };
        // Any other argument would get a second variable.
        let is_view = |x: &Expr| matches!(x.terms(), [] | [(1 | -1, _)]);
        if xs.len() as u64 > WIDEST || !xs.iter().all(is_view) {
            return Ok(());
        }
        let (xs, poster) = (self.ints(xs)?, &mut self.poster);
        if xs.iter().any(|&x| poster.max(x).abs_diff(poster.min(x)) >= WIDEST || poster.is_bounds_only(x)) {
            return Ok(());
        }
        let values: IntSet = xs.iter().flat_map(|&x| poster.values(x)).collect();
        if values.size() == xs.len() as u64 {
            values.iter().for_each(|value| poster.clause(xs.iter().map(|x| x.eq(value))));
        }
        Ok(())
    }
}
