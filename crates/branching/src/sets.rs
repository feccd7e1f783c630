//! Branching on sets: a decision puts one element in, or leaves it out.

use std::sync::Arc;

use conche_domain::IntSet;
use conche_engine::{Atom, IntView};
use conche_model::{Model, SetVar};
use conche_search::strategy::{Brancher, Operator, Strategy, ValueOrder, VarOrder};
use conche_search::{Decision, State};

use crate::{Branching, Part, Recipe, needs_occurrences, views_of};

/// The elements of `set`. One of another model gets stand-ins, and the model refuses the branching.
fn elements(model: &Model, set: SetVar) -> Vec<i64> {
    model.envelope(set).map_or_else(|| set.members().map(|_| 0).collect(), |envelope| envelope.iter().collect())
}

impl Branching {
    /// Chooses one of these `sets` of `model`, and one of its undecided elements. That is first put in, or with
    /// [`Operator::Exclude`] first left out.
    ///
    /// The orders read a set's undecided elements as if they were the domain of an integer.
    pub fn sets(
        model: &Model,
        sets: impl IntoIterator<Item = SetVar>,
        variables: VarOrder,
        values: ValueOrder,
        operator: Operator,
    ) -> Self {
        let sets: Arc<[SetVar]> = sets.into_iter().collect();
        let recipe = Recipe::Sets { sets: Arc::clone(&sets), variables, values, operator };
        let members = sets.iter().flat_map(|set| set.members());
        let first = if operator == Operator::Exclude { ValueOrder::Min } else { ValueOrder::Max };
        if (variables, values) == (VarOrder::Input, ValueOrder::Min) {
            return Self::custom(members, move |views| Brancher::new(views, variables, first)).made_by(recipe);
        }
        let envelopes: Arc<[Vec<i64>]> = sets.iter().map(|&set| elements(model, set)).collect();
        let part = Part::new(members.map(Into::into).collect(), move |mut choices| {
            let mut sets = Vec::new();
            for elements in envelopes.iter() {
                let own = choices.split_off(..elements.len()).unwrap_or_default();
                let member = |(&element, is_in): (&i64, IntView)| Member { element, is_in };
                let members = elements.iter().zip(views_of(own)).map(member).collect();
                sets.push(Set { members, occurrences: own.first().map_or(0, |choice| choice.occurrences) });
            }
            SetBrancher { sets, variables, values, includes: first == ValueOrder::Max }
        });
        Self::of(Part { needs_occurrences: needs_occurrences(variables), ..part }, recipe)
    }

    /// A warm start for sets of `model`, as [`hints`](Self::hints) is for integers.
    pub fn set_hints(model: &Model, hints: impl IntoIterator<Item = (SetVar, IntSet)>) -> Self {
        Self::hints(hints.into_iter().flat_map(|(set, value)| {
            set.members().zip(elements(model, set).into_iter().map(move |element| value.contains(element).into()))
        }))
    }
}

#[derive(Clone, Copy)]
struct Member {
    element: i64,
    /// 1 if the element is in the set, and else 0.
    is_in: IntView,
}

struct Set {
    members: Vec<Member>,
    occurrences: u32,
}

struct SetBrancher {
    sets: Vec<Set>,
    variables: VarOrder,
    values: ValueOrder,
    includes: bool,
}

fn undecided<'a>(set: &'a Set, state: &'a State) -> impl DoubleEndedIterator<Item = Member> + Clone {
    set.members.iter().copied().filter(|member| !state.is_fixed(member.is_in))
}

impl SetBrancher {
    /// The key of `set`, of which the least is chosen, unless it is fixed.
    fn rank(&self, set: &Set, state: &mut State) -> Option<(i128, i64)> {
        let first = undecided(set, state).next()?;
        let count = |state: &State| undecided(set, state).count() as i128;
        let degree = i64::from(set.occurrences);
        Some(match self.variables {
            VarOrder::FirstFail => (count(state), 0),
            VarOrder::AntiFirstFail => (-count(state), 0),
            VarOrder::Smallest => (0, first.element),
            VarOrder::Largest => (0, -undecided(set, state).next_back()?.element),
            VarOrder::Occurrence => (0, -degree),
            VarOrder::MostConstrained => (count(state), -degree),
            VarOrder::MaxRegret => (0, undecided(set, state).nth(1).map_or(0, |second| first.element - second.element)),
            VarOrder::DomWDeg => {
                let weight: u64 = set.members.iter().map(|member| state.weighted_degree(member.is_in)).sum();
                ((count(state) << 64) / i128::from(weight.max(1)), 0)
            }
            VarOrder::Random => (state.random_below(u64::MAX).into(), 0),
            _ => (0, 0),
        })
    }
}

impl Strategy for SetBrancher {
    fn decide(&mut self, state: &mut State) -> Option<Decision> {
        let mut ranked = self.sets.iter().filter_map(|set| Some((self.rank(set, state)?, set)));
        let (_, set) =
            if self.variables == VarOrder::Input { ranked.next() } else { ranked.min_by_key(|&(rank, _)| rank) }?;
        let count = undecided(set, state).count();
        let place = match self.values {
            ValueOrder::Max => count - 1,
            ValueOrder::Middle | ValueOrder::NearestMean | ValueOrder::Median => (count - 1) / 2,
            ValueOrder::Random => state.random_below(count as u64) as usize,
            _ => 0,
        };
        let is_in: Atom = undecided(set, state).nth(place)?.is_in.ge(1);
        Some(if self.includes { is_in } else { !is_in }.into())
    }
}
