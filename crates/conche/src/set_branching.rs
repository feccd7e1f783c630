//! Branching on sets: a decision puts one element in, or leaves it out.

use std::sync::Arc;

use conche_engine::{Atom, IntView};
use conche_search::strategy::{Brancher, Strategy};
use conche_search::{Decision, State};

use crate::{Branching, IntSet, Model, Operator, SetVar, ValueOrder, VarOrder};

/// The elements of `set`. One of another model gets stand-ins, and is refused by [`Model::branch`].
fn elements(model: &Model, set: SetVar) -> Vec<i64> {
    model.variables.set(set).map_or_else(|| vec![0; set.capacity as usize], |set| set.envelope.iter().collect())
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
        let sets: Vec<SetVar> = sets.into_iter().collect();
        let members = sets.iter().flat_map(|set| set.members());
        let first = if operator == Operator::Exclude { ValueOrder::Min } else { ValueOrder::Max };
        if (variables, values) == (VarOrder::Input, ValueOrder::Min) {
            return Self::custom(members, move |views| Brancher::new(views, variables, first));
        }
        let envelopes: Arc<[Vec<i64>]> = sets.iter().map(|&set| elements(model, set)).collect();
        Self::custom(members, move |views| {
            let mut views = views.into_iter();
            let sets = envelopes.iter().map(|elements| elements.iter().copied().zip(&mut views).collect()).collect();
            SetBrancher { sets, variables, values, includes: first == ValueOrder::Max }
        })
    }

    /// A warm start for sets of `model`, as [`hints`](Self::hints) is for integers.
    pub fn set_hints(model: &Model, hints: impl IntoIterator<Item = (SetVar, IntSet)>) -> Self {
        Self::hints(hints.into_iter().flat_map(|(set, value)| {
            set.members().zip(elements(model, set).into_iter().map(move |element| value.contains(element).into()))
        }))
    }
}

type Member = (i64, IntView);

struct SetBrancher {
    sets: Vec<Vec<Member>>,
    variables: VarOrder,
    values: ValueOrder,
    includes: bool,
}

fn undecided<'a>(set: &'a [Member], state: &'a State) -> impl DoubleEndedIterator<Item = Member> + Clone {
    set.iter().copied().filter(|member| !state.is_fixed(member.1))
}

impl SetBrancher {
    /// The key of `set`, of which the least is chosen, unless it is fixed.
    fn rank(&self, set: &[Member], state: &mut State) -> Option<(i128, i64)> {
        let first = undecided(set, state).next()?;
        let count = |state: &State| undecided(set, state).count() as i128;
        let degree = state.network().degree(first.1.var()) as i64;
        Some(match self.variables {
            VarOrder::FirstFail => (count(state), 0),
            VarOrder::AntiFirstFail => (-count(state), 0),
            VarOrder::Smallest => (0, first.0),
            VarOrder::Largest => (0, -undecided(set, state).next_back()?.0),
            VarOrder::Occurrence => (0, -degree),
            VarOrder::MostConstrained => (count(state), -degree),
            VarOrder::MaxRegret => (0, undecided(set, state).nth(1).map_or(0, |second| first.0 - second.0)),
            VarOrder::DomWDeg => {
                let weight: u64 = set.iter().map(|member| state.weighted_degree(member.1)).sum();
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
        let (_, set) = if self.variables == VarOrder::Input { ranked.next() } else { ranked.min_by_key(|it| it.0) }?;
        let count = undecided(set, state).count();
        let place = match self.values {
            ValueOrder::Max => count - 1,
            ValueOrder::Middle | ValueOrder::Median => (count - 1) / 2,
            ValueOrder::Random => state.random_below(count as u64) as usize,
            _ => 0,
        };
        let is_in: Atom = undecided(set, state).nth(place)?.1.ge(1);
        Some(if self.includes { is_in } else { !is_in }.into())
    }
}
