//! Letting posted constraints be given up.

use super::Model;
use crate::{BoolVar, Constraint, ConstraintId, Error, Kind};

impl Model {
    /// Has each of these posted constraints, with its parts, hold only if a new Boolean is true. Gives the Booleans.
    ///
    /// # Panics
    /// If the model has been [edited](Self::replace_constraint), or does not have one of the constraints.
    pub fn make_optional(&mut self, posts: &[ConstraintId]) -> Result<Vec<BoolVar>, Error> {
        let mut switches = vec![None; self.constraint_count()];
        let are_kept = posts.iter().map(|id| *switches[id.index()].get_or_insert_with(|| self.bool(""))).collect();
        for index in 0..self.constraint_count() {
            let id = self.constraint_id(index);
            assert_eq!(id.index(), index, "the model is as it was posted");
            let Some(is_kept) = self.owner(id).and_then(|owner| switches[owner.index()]) else { continue };
            let optional = is_kept.implies(Constraint(self.constraints[index].clone()));
            if let Kind::Invalid(fault) = optional.0 {
                return Err(self.error_in(id, fault));
            }
            self.constraints.repost(id, optional.0);
        }
        Ok(are_kept)
    }
}
