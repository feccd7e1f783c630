//! The truth of the constraints on sets that have no converse of their own.

use std::collections::BTreeMap;

use conche_constraints::linear::Relation;
use conche_constraints::set::SetView;
use conche_engine::{Atom, IntView};
use conche_model::{Extreme, SetConstraint};

use super::{Views, fits};

/// For each element that one of `sets` may have, the atoms that they have it.
fn by_element<'a>(sets: impl IntoIterator<Item = &'a SetView>) -> BTreeMap<i64, Vec<Atom>> {
    let mut atoms = BTreeMap::<i64, Vec<Atom>>::new();
    let members = sets.into_iter().flat_map(SetView::members);
    members.for_each(|&(element, is_in)| atoms.entry(element).or_default().push(is_in.atom()));
    atoms
}

impl Views<'_> {
    /// An atom that holds exactly when `constraint` does, if it has a decomposition. The poster must have no guard.
    pub(in crate::posting) fn truth_on_sets(&mut self, constraint: &SetConstraint<SetView, IntView>) -> Option<Atom> {
        Some(match constraint {
            SetConstraint::AllDisjoint { sets } => self.forall(by_element(sets).values(), |views, atoms| {
                views.tally(atoms, 1, Relation::AtMost, IntView::constant(1))
            }),
            SetConstraint::Partition { whole, parts } => {
                let mut elements = by_element(parts);
                whole.members().iter().for_each(|member| _ = elements.entry(member.0).or_default());
                self.forall(elements, |views, (element, atoms)| {
                    views.tally(&atoms, 1, Relation::Equal, whole.member(element).int())
                })
            }
            SetConstraint::Element { result, sets, index } => {
                fits(sets.len(), result.members().len())?;
                self.at_index(*index, sets, |views, set| {
                    let elements = by_element([set, result]).into_keys();
                    views.forall(elements, |views, it| views.equal(set.member(it).int(), result.member(it).int()))
                })
            }
            SetConstraint::Extremum { extreme, set, result } => {
                let is_reached = self.exists(set.members(), |views, &(element, is_in)| {
                    let is_result = views.is(*result, element);
                    views.and([is_in.atom(), is_result])
                });
                let is_beyond = self.forall(set.members(), |views, &(element, is_in)| {
                    let bounds = if *extreme == Extreme::Max { result.ge(element) } else { result.le(element) };
                    views.or([!is_in.atom(), bounds])
                });
                self.and([is_reached, is_beyond])
            }
            SetConstraint::Sum { set, weights, total } => {
                let terms = weights.iter().map(|&(element, weight)| (weight, set.member(element).int()));
                self.sum(&terms.chain([(-1, *total)]).collect::<Vec<_>>(), Relation::Equal)?
            }
            SetConstraint::Channel { sets, xs } => {
                let is_placed = self.forall(xs.iter().zip(0..), |views, (&x, item)| {
                    views.at_index(x, sets, |_, set| set.member(item).atom())
                });
                // With each item in its own set, any further member would be one too many.
                let members: Vec<Atom> = by_element(sets).into_values().flatten().collect();
                let has_no_more = self.tally(&members, 1, Relation::AtMost, IntView::constant(xs.len() as i64));
                self.and([is_placed, has_no_more])
            }
            SetConstraint::Contains { .. }
            | SetConstraint::Equal { .. }
            | SetConstraint::Subset { .. }
            | SetConstraint::Less { .. }
            | SetConstraint::SharesAtMost { .. }
            | SetConstraint::Operation { .. } => return None,
        })
    }
}
