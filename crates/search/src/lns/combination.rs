//! Several neighbourhoods as one.

use conche_engine::Atom;

use super::Neighborhood;
use crate::State;

/// Gives each round to one of several neighbourhoods. With none, a round keeps nothing.
#[derive(derive_more::Debug)]
pub struct Combination {
    #[debug(skip)]
    members: Vec<Box<dyn Neighborhood>>,
    /// One for each member, if they are drawn.
    weights: Option<Vec<u64>>,
    current: Option<usize>,
}

impl Combination {
    /// The members take turns.
    pub fn sequential(members: impl IntoIterator<Item = Box<dyn Neighborhood>>) -> Self {
        Self { members: members.into_iter().collect(), weights: None, current: None }
    }

    /// The members are drawn by weight. Each starts with 1, and gains 1 for each solution that it leads to.
    pub fn adaptive(members: impl IntoIterator<Item = Box<dyn Neighborhood>>) -> Self {
        let combination = Self::sequential(members);
        Self { weights: Some(vec![1; combination.members.len()]), ..combination }
    }

    fn member(&mut self) -> Option<&mut Box<dyn Neighborhood>> {
        self.members.get_mut(self.current?)
    }
}

/// The first member at which the weights add up to `ticket`, which is from 1 to their sum.
fn winner(weights: &[u64], ticket: u64) -> Option<usize> {
    let mut sum = 0;
    weights.iter().position(|weight| {
        sum += weight;
        sum >= ticket
    })
}

impl Neighborhood for Combination {
    fn record(&mut self, state: &mut State) {
        if let (Some(weights), Some(current)) = (&mut self.weights, self.current) {
            weights[current] += 1;
        }
        self.members.iter_mut().for_each(|member| member.record(state));
    }

    fn open(&mut self, state: &mut State) {
        self.current = match &self.weights {
            _ if self.members.is_empty() => None,
            Some(weights) => winner(weights, 1 + state.random_below(weights.iter().sum())),
            None => Some(self.current.map_or(0, |last| (last + 1) % self.members.len())),
        };
        self.member().into_iter().for_each(|member| member.open(state));
    }

    fn fix(&mut self, state: &mut State) -> Option<Atom> {
        self.member()?.fix(state)
    }

    fn restrict_less(&mut self) {
        self.member().into_iter().for_each(|member| member.restrict_less());
    }

    fn restrict_more(&mut self) {
        self.member().into_iter().for_each(|member| member.restrict_more());
    }

    fn is_complete(&self) -> bool {
        self.current.is_none_or(|current| self.members[current].is_complete())
    }
}

#[test]
fn the_draw_follows_the_weights() {
    let winners: Vec<_> = (1..=7).filter_map(|ticket| winner(&[2, 4, 1], ticket)).collect();
    assert_eq!(winners, [0, 0, 1, 1, 1, 1, 2]);
}
