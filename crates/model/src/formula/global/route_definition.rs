//! What each rule on routes means, as a test on values.

use conche_constraints::routing::Legs;

use super::{Cargo, Growth, RouteRule, Routed};

/// The stops of one vehicle, and the depot that it comes to after them.
pub(crate) struct Tour {
    pub(crate) stops: Vec<usize>,
    pub(crate) end: usize,
}

/// The tour from each of `depots`, unless the successors lead one astray.
pub(crate) fn tours(next: &[i64], depots: &[usize]) -> Option<Vec<Tour>> {
    let (mut is_depot, mut is_seen) = (vec![false; next.len()], vec![false; next.len()]);
    depots.iter().for_each(|&depot| is_depot[depot] = true);
    let tour = |&depot: &usize| {
        let (mut stops, mut node) = (Vec::new(), depot);
        loop {
            node = usize::try_from(next[node]).ok()?;
            if std::mem::replace(is_seen.get_mut(node)?, true) {
                return None;
            }
            if is_depot[node] {
                return Some(Tour { stops, end: node });
            }
            stops.push(node);
        }
    };
    depots.iter().map(tour).collect()
}

impl Routed<i64> {
    pub(super) fn holds(&self) -> bool {
        let Some(tours) = tours(&self.next, &self.depots) else { return false };
        // The vehicle and the position of each node.
        let mut visits = vec![None; self.next.len()];
        for (vehicle, tour) in tours.iter().enumerate() {
            let nodes = [self.depots[vehicle]].into_iter().chain(tour.stops.iter().copied());
            nodes.enumerate().for_each(|(position, node)| visits[node] = Some((vehicle, position)));
        }
        if !(0..self.next.len()).all(|node| visits[node].is_some() || self.next[node] == node as i64) {
            return false;
        }
        match &self.rule {
            RouteRule::Vehicles => {
                let label = |visit: &Option<(usize, usize)>| visit.map_or(-1, |visit| visit.0 as i64);
                tours.iter().zip(1..).all(|(tour, later)| tour.end == self.depots[later % tours.len()])
                    && self.vehicles.iter().zip(&visits).all(|(&vehicle, visit)| vehicle == label(visit))
            }
            RouteRule::Capacity(cargo) => {
                tours.iter().zip(&cargo.capacities).all(|(tour, &capacity)| fits(cargo, &tour.stops, capacity))
            }
            RouteRule::Growth(growth) => (0..self.next.len()).all(|node| match visits[node] {
                Some(_) => self.grows(growth, node),
                None => growth.resting.get(node).is_none_or(|&value| growth.leaving[node] == value),
            }),
            RouteRule::Costs { costs, legs } => {
                costs.iter().enumerate().all(|(node, &cost)| cost == self.leg(legs, node).unwrap_or(0))
            }
            RouteRule::Shipments(pairs) => pairs.iter().all(|&(from, to)| match (visits[from], visits[to]) {
                (Some(pickup), Some(delivery)) => pickup.0 == delivery.0 && pickup.1 < delivery.1,
                (pickup, delivery) => pickup == delivery,
            }),
        }
    }

    /// The leg that leaves `node`, unless that is a loop.
    fn leg(&self, legs: &Legs, node: usize) -> Option<i64> {
        let profile = legs.profile_of(self.vehicles.get(node).copied().unwrap_or(0));
        let head = self.next[node] as usize;
        (head != node).then(|| legs.get(profile, node, head))
    }

    fn grows(&self, growth: &Growth<i64>, node: usize) -> bool {
        let head = self.next[node] as usize;
        let rise = i128::from(growth.arriving[head]) - i128::from(growth.leaving[node]);
        match self.leg(&growth.legs, node) {
            _ if growth.legs.is_idle(node, head) => rise == 0,
            None | Some(Legs::FREE) => true,
            Some(leg) if growth.is_exact => rise == leg.into(),
            Some(leg) => rise >= leg.into(),
        }
    }
}

fn fits(cargo: &Cargo, stops: &[usize], capacity: i64) -> bool {
    let mut to_deliver: i128 = stops.iter().map(|&stop| i128::from(cargo.delivered[stop])).sum();
    let mut picked_up = 0;
    to_deliver <= capacity.into()
        && stops.iter().all(|&stop| {
            to_deliver -= i128::from(cargo.delivered[stop]);
            picked_up += i128::from(cargo.picked_up[stop]);
            picked_up >= 0 && to_deliver + picked_up <= capacity.into()
        })
}
