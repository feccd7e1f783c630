//! Lowering set variables and the constraints on them.

use conche_constraints::set::{self, SetView};
use conche_domain::IntSet;
use conche_engine::{Atom, IntView, Poster};
use conche_model::{Extreme, Fault, Role, SetConstraint, SetOperation, SetTerm, SetVar};

use super::Views;
use super::definition::{ByDefinition, enlist};
use crate::Binding;

impl Views<'_> {
    /// The view of a set variable.
    pub fn set(&mut self, var: SetVar) -> SetView {
        let envelope = self.bindings.model.envelope(var).expect("the set is of another model").clone();
        let size = self.var(var.size());
        let members = var.members().map(|member| {
            let is_in = self.var(member).ge(1);
            self.poster.bool_view(is_in)
        });
        SetView::from_parts(envelope.iter().zip(members), size)
    }

    /// Ties the size of `var` to its members. That is part of the variable, and no constraint of the model.
    pub(crate) fn define_set(&mut self, var: SetVar) {
        self.set(var).post_size(&mut self.poster);
    }

    /// For each variable of the engine, whether it is part of a set and stands for no integer.
    pub fn parts_of_sets(&self) -> Vec<bool> {
        let mut is_part = vec![false; self.poster.var_count()];
        for role in [Role::Set, Role::Int] {
            for (variable, binding) in self.bindings.model.variables().iter().zip(&self.bindings.list) {
                if let (true, Binding::View(view)) = (variable.role == role, binding) {
                    is_part[view.var().index()] = role == Role::Set;
                }
            }
        }
        is_part
    }

    pub(super) fn post_on_sets(&mut self, constraint: &SetConstraint, is_true: bool) -> Result<(), Fault> {
        let constraint = self.on_set_views(constraint)?;
        if is_true {
            return post(&mut self.poster, &constraint);
        }
        match self.unguarded().truth_on_sets(&constraint) {
            Some(truth) => self.poster.clause([!truth]),
            None => post_converse(&mut self.poster, &constraint),
        }
        Ok(())
    }

    /// Posts that `holds` is true exactly when `constraint` is.
    pub(super) fn tie_to_sets(&mut self, holds: Atom, constraint: &SetConstraint) -> Result<(), Fault> {
        let constraint = self.on_set_views(constraint)?;
        post(&mut self.poster.when(holds), &constraint)?;
        match self.unguarded().truth_on_sets(&constraint) {
            Some(truth) => self.tie_to_any(holds, &[truth]),
            None => post_converse(&mut self.poster.when(!holds), &constraint),
        }
        Ok(())
    }

    fn on_set_views(&mut self, constraint: &SetConstraint) -> Result<OnViews, Fault> {
        let on_sets = constraint.map(|term| self.set_term(term), |x| x);
        let mut outcome = Ok(());
        let constraint = on_sets.map(SetView::clone, |x| self.int_or_fault(x, &mut outcome));
        outcome.map(|()| constraint)
    }

    fn set_term(&mut self, term: &SetTerm) -> SetView {
        match term.constant() {
            Some(elements) => SetView::constant(elements),
            None => self.set(term.var().expect("a set is a constant or a variable")),
        }
    }
}

type OnViews = SetConstraint<SetView, IntView>;

fn post(poster: &mut Poster<'_>, constraint: &OnViews) -> Result<(), Fault> {
    match constraint {
        OnViews::Contains { set, element } => set::contains(poster, set, *element),
        OnViews::Equal { a, b } => set::equal(poster, a, b),
        OnViews::Subset { a, b } => set::subset(poster, a, b),
        OnViews::Less { a, b } => set::less(poster, a, b),
        OnViews::SharesAtMost { a, b, limit } => set::share_at_most(poster, a, b, *limit),
        OnViews::Operation { operation, a, b, result } => post_operation(poster, *operation, [a, b, result]),
        OnViews::AllDisjoint { sets } => set::all_disjoint(poster, sets),
        OnViews::Partition { whole, parts } => set::partition(poster, parts, whole),
        OnViews::Element { result, sets, index } => set::element(poster, *index, sets, result),
        OnViews::Extremum { extreme: Extreme::Min, set, result } => set::min(poster, set, *result),
        OnViews::Extremum { extreme: Extreme::Max, set, result } => set::max(poster, set, *result),
        OnViews::Sum { set, weights, total } => {
            set::weighted_sum(poster, set, weights, *total).map_err(|_| Fault::TooLarge)?
        }
        OnViews::Channel { sets, xs } => set::channel(poster, xs, sets),
    }
    Ok(())
}

fn post_converse(poster: &mut Poster<'_>, constraint: &OnViews) {
    match constraint {
        OnViews::Contains { set, element } => set::excludes(poster, set, *element),
        OnViews::Equal { a, b } => set::differs(poster, a, b),
        OnViews::Subset { a, b } => set::not_subset(poster, a, b),
        OnViews::Less { a, b } => set::less_eq(poster, b, a),
        OnViews::SharesAtMost { a, b, limit } => set::share_more_than(poster, a, b, *limit),
        // The result differs from a new set that is the true one.
        OnViews::Operation { operation, a, b, result } => {
            let envelope = a.envelope(poster).union(&b.envelope(poster));
            let value = SetView::new(poster, envelope);
            post_operation(&mut poster.unguarded(), *operation, [a, b, &value]);
            set::differs(poster, &value, result);
        }
        OnViews::AllDisjoint { .. }
        | OnViews::Partition { .. }
        | OnViews::Element { .. }
        | OnViews::Extremum { .. }
        | OnViews::Sum { .. }
        | OnViews::Channel { .. } => deny_by_definition(poster, constraint),
    }
}

fn post_operation(poster: &mut Poster<'_>, operation: SetOperation, [a, b, result]: [&SetView; 3]) {
    match operation {
        SetOperation::Union => set::union(poster, a, b, result),
        SetOperation::Intersection => set::intersection(poster, a, b, result),
        SetOperation::Difference => set::difference(poster, a, b, result),
        SetOperation::SymmetricDifference => set::symmetric_difference(poster, a, b, result),
    }
}

fn deny_by_definition(poster: &mut Poster<'_>, constraint: &OnViews) {
    let mut views = Vec::new();
    let with_ints = constraint.map(|set| set, |&x| enlist(&mut views, x));
    let enlist_members = |set: &&SetView| -> Vec<(i64, usize)> {
        set.members().iter().map(|&(element, is_in)| (element, enlist(&mut views, is_in.int()))).collect()
    };
    let places = with_ints.map(enlist_members, |&place| place);
    poster.add(ByDefinition::new(views, move |values| {
        let elements = |members: &Vec<(i64, usize)>| -> IntSet {
            members.iter().filter(|&&(_, place)| values[place] == 1).map(|&(element, _)| element).collect()
        };
        places.map(elements, |&place| values[place]).holds()
    }));
}
