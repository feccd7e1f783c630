//! The values that a plan gives to the variables of the model.

use crate::instance::{Instance, Meaning, Schedule};

impl Instance {
    /// Calls `visit` with each node of the route `nodes` that has a value of this meaning, and with that value. For a
    /// clock, `schedule` must be its values on that route.
    #[inline]
    pub(crate) fn on_route(
        &self,
        meaning: &Meaning,
        vehicle: usize,
        nodes: &[u32],
        schedule: &Schedule,
        mut visit: impl FnMut(u32, i64),
    ) {
        let last = nodes.len() - 1;
        let legs = nodes.windows(2).map(|leg| (leg[0], leg[1]));
        match meaning {
            Meaning::Successor => legs.for_each(|(tail, head)| visit(tail, head.into())),
            Meaning::Vehicle => nodes[..last].iter().for_each(|&node| visit(node, vehicle as i64)),
            Meaning::Cost(costs) => {
                let profile = costs.profile_of(vehicle as i64);
                let cost = |tail: u32, head: u32| {
                    if tail == head { 0 } else { costs.get(profile, tail as usize, head as usize) }
                };
                legs.for_each(|(tail, head)| visit(tail, cost(tail, head)));
            }
            Meaning::Leaving(_) => {
                nodes[..last].iter().zip(&schedule.values).for_each(|(&node, &value)| visit(node, value))
            }
            Meaning::Arriving(_) => visit(nodes[last], schedule.values[last]),
        }
    }

    /// The value of a stop that is left out.
    #[inline]
    pub(crate) fn if_left_out(&self, meaning: &Meaning, stop: u32) -> i64 {
        match *meaning {
            Meaning::Successor => stop.into(),
            Meaning::Vehicle => -1,
            Meaning::Cost(_) => 0,
            Meaning::Leaving(clock) | Meaning::Arriving(clock) => self.clocks[clock].resting[stop as usize],
        }
    }
}

impl Meaning {
    /// The clock that it is a value of.
    pub(crate) fn clock(&self) -> Option<usize> {
        match *self {
            Self::Leaving(clock) | Self::Arriving(clock) => Some(clock),
            Self::Successor | Self::Vehicle | Self::Cost(_) => None,
        }
    }
}
