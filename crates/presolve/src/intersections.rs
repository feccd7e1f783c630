//! An intersection that is only there to have its size capped, as MiniZinc writes `card(a intersect b) <= k`, needs
//! no variable: it becomes [`SetVar::shares_at_most`](conche_model::SetVar::shares_at_most).

use conche_model::{Kind, Model, SetConstraint, SetOperation, SetTerm};
use rustc_hash::FxHashMap;

use crate::{Fate, Plan};

/// What is known of the variables that are aliases of one root.
#[derive(Clone)]
struct Class {
    uses: u32,
    /// The least of their upper bounds, if they are all equal, unseen and free to be anything from 0 up to it.
    cap: Option<i64>,
}

impl Plan {
    pub(super) fn fuse_intersections(&mut self, model: &Model, is_seen: &[bool]) {
        if model.declared_sets().is_empty() {
            return;
        }
        let aliases: Vec<_> = (0..model.var_count()).map(|var| self.aliases.find(var)).collect();
        let mut classes = vec![Class { uses: 0, cap: Some(i64::MAX) }; model.var_count()];
        for ((variable, alias), is_seen) in model.variables().iter().zip(&aliases).zip(is_seen) {
            let is_plain = (alias.sign, alias.offset) == (1, 0) && variable.values.is_none() && !is_seen;
            let (class, (min, max)) = (&mut classes[alias.root], variable.bounds);
            class.cap = class.cap.filter(|_| is_plain && min <= 0 && max >= 0).map(|cap| cap.min(max));
        }
        for (kind, _) in model.constraints().iter().zip(&self.fates).filter(|(_, fate)| **fate != Fate::Absorbed) {
            kind.for_each_var(|var| classes[aliases[var.index()].root].uses += 1);
        }
        // A set ties its size to its members, even if no constraint names them.
        let parts = model.declared_sets().iter().flat_map(|set| set.var.members().chain([set.var.size()]));
        parts.for_each(|part| classes[aliases[part.index()].root].uses += 1);

        let envelope = |term: &SetTerm| {
            term.constant().or_else(|| model.envelope(term.var()?)).expect("it was checked when posted").clone()
        };
        let mut dropped_roots = FxHashMap::default();
        // The two uses are its set and the intersection.
        let cap = |var: usize| Some(&classes[aliases[var].root]).filter(|class| class.uses == 2)?.cap;
        for (index, kind) in model.constraints().iter().enumerate() {
            if let Kind::Set(constraint) = kind
                && let SetConstraint::Operation { operation: SetOperation::Intersection, a, b, result } = &**constraint
                && let Some(set) = result.var()
                && let Some(limit) = cap(set.size().index())
                && set.members().all(|member| cap(member.index()) == Some(1))
                && envelope(a).intersection(&envelope(b)).intersection(&envelope(result).complement()).is_empty()
            {
                self.fates[index] = Fate::Absorbed;
                self.added.push((index, a.clone().shares_at_most(b.clone(), limit as usize)));
                self.postsolve.fused.push(index);
                dropped_roots.extend(set.members().chain([set.size()]).map(|var| (aliases[var.index()].root, var)));
            }
        }
        for (index, alias) in aliases.iter().enumerate() {
            let Some(&part) = dropped_roots.get(&alias.root) else { continue };
            self.altered.push(model.var(index));
            self.unused.extend((alias.root == index).then_some(index));
            self.postsolve.copies.extend((part.index() != index).then(|| (model.var(index), part)));
        }
        self.altered.sort_unstable_by_key(|var| var.index());
    }
}
