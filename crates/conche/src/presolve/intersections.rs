//! An intersection that is only there to have its size capped, as MiniZinc writes `card(a intersect b) <= k`, needs
//! no variable: it becomes [`SetVar::shares_at_most`](crate::SetVar::shares_at_most).

use super::{Fate, Plan};
use crate::Model;
use crate::constraints::INTERSECTION;
use crate::model::constraint::Kind;
use crate::model::set::Term;

/// What is known of the variables that are aliases of one root.
#[derive(Clone)]
struct Class {
    uses: u32,
    /// The least of their upper bounds, if they are all equal, unseen and free to be anything from 0 up to it.
    cap: Option<i64>,
}

impl Plan {
    pub(super) fn fuse_intersections(&mut self, model: &Model, is_seen: &[bool]) {
        if model.variables.sets.is_empty() {
            return;
        }
        let aliases: Vec<_> = (0..model.var_count()).map(|var| self.aliases.find(var)).collect();
        let mut classes = vec![Class { uses: 0, cap: Some(i64::MAX) }; model.var_count()];
        for ((variable, alias), is_seen) in model.variables.list.iter().zip(&aliases).zip(is_seen) {
            let is_plain = (alias.sign, alias.offset) == (1, 0) && variable.values.is_none() && !is_seen;
            let (class, (min, max)) = (&mut classes[alias.root], variable.bounds);
            class.cap = class.cap.filter(|_| is_plain && min <= 0 && max >= 0).map(|cap| cap.min(max));
        }
        for (kind, _) in model.constraints.iter().zip(&self.fates).filter(|(_, fate)| **fate != Fate::Absorbed) {
            kind.for_each_var(|var| classes[aliases[var.index()].root].uses += 1);
        }
        // A set's size is in use even if no constraint names it.
        model.variables.sets.iter().for_each(|set| classes[aliases[set.var.size.index()].root].uses += 1);

        let envelope = |term: &Term| match term {
            Term::Var(var) => model.variables.set(*var).expect("it was checked when posted").envelope.clone(),
            Term::Constant(elements) => elements.clone(),
        };
        let cap = |var: usize, uses| Some(&classes[aliases[var].root]).filter(|class| class.uses == uses)?.cap;
        for (index, kind) in model.constraints.iter().enumerate() {
            if let Kind::Set(constraint) = kind
                && let (INTERSECTION, [a, b, result]) = (constraint.name, &constraint.sets[..])
                && let Term::Var(set) = result.0
                && let Some(limit) = cap(set.size.index(), 2)
                && set.members().all(|member| cap(member.index(), 1) == Some(1))
                && envelope(&a.0)
                    .intersection(&envelope(&b.0))
                    .intersection(&envelope(&result.0).complement())
                    .is_empty()
            {
                self.fates[index] = Fate::Absorbed;
                self.added.push((index, a.clone().shares_at_most(b.clone(), limit as usize).0));
                self.unused.extend(set.members().chain([set.size]).map(|var| aliases[var.index()].root));
            }
        }
        self.unused.sort_unstable();
        let dropped = (0..model.var_count()).filter(|&var| self.unused.binary_search(&aliases[var].root).is_ok());
        self.altered.extend(dropped.map(|var| model.var(var)));
        self.altered.sort_unstable_by_key(|var| var.index);
    }
}
