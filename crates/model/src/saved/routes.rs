//! Rules on routes, as they are saved.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::{Reader, Result, SavedSum, Writer, refuse};
use crate::{Cargo, Constraint, Endpoint, Growth, Legs, Profile, RouteRule, Routed};

/// The fields are those of [`Routed`].
#[derive(Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct SavedRouted {
    next: Vec<SavedSum>,
    vehicles: Vec<SavedSum>,
    depots: Vec<usize>,
    rule: Rule,
}

#[derive(Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
enum Rule {
    Vehicles,
    Capacity { capacities: Vec<i64>, delivered: Vec<i64>, picked_up: Vec<i64> },
    Growth { leaving: Vec<SavedSum>, arriving: Vec<SavedSum>, legs: SavedLegs, exact: bool, resting: Vec<i64> },
    Costs { costs: Vec<SavedSum>, legs: SavedLegs },
    Shipments(Vec<(usize, usize)>),
}

/// Its row, its column, what leaving adds, what arriving adds, and whether it is a depot.
type SavedNode = (Option<u32>, Option<u32>, i64, i64, bool);

#[derive(Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct SavedLegs {
    nodes: Vec<SavedNode>,
    /// For each profile: its first vehicle, its matrix and its factor.
    profiles: Vec<(usize, usize, i64)>,
}

impl Writer<'_> {
    pub(super) fn legs(&mut self, legs: &Legs) -> SavedLegs {
        SavedLegs {
            nodes: legs.endpoints.iter().map(|it| (it.row, it.column, it.leaving, it.arriving, it.is_depot)).collect(),
            profiles: legs.profiles.iter().map(|it| (it.first_vehicle, self.matrix(&it.matrix), it.factor)).collect(),
        }
    }

    pub(super) fn routed(&mut self, Routed { next, vehicles, depots, rule }: Routed<SavedSum>) -> SavedRouted {
        let rule = match rule {
            RouteRule::Vehicles => Rule::Vehicles,
            RouteRule::Capacity(cargo) => {
                let Cargo { capacities, delivered, picked_up } = Arc::unwrap_or_clone(cargo);
                Rule::Capacity { capacities, delivered, picked_up }
            }
            RouteRule::Growth(Growth { leaving, arriving, legs, is_exact, resting }) => {
                Rule::Growth { leaving, arriving, legs: self.legs(&legs), exact: is_exact, resting: resting.to_vec() }
            }
            RouteRule::Costs { costs, legs } => Rule::Costs { costs, legs: self.legs(&legs) },
            RouteRule::Shipments(pairs) => Rule::Shipments(pairs.to_vec()),
        };
        SavedRouted { next, vehicles, depots: depots.to_vec(), rule }
    }
}

fn magnitude(amount: i64) -> i128 {
    i128::from(amount).abs()
}

fn check_amounts(amounts: impl IntoIterator<Item = i128>) -> Result<()> {
    if amounts.into_iter().any(|amount| amount > Legs::LARGEST.into()) {
        return refuse(format_args!("a leg, a load or a time on routes is beyond ±{}", Legs::LARGEST));
    }
    Ok(())
}

fn check_legs(legs: &Legs) -> Result<()> {
    let firsts = || legs.profiles.iter().map(|profile| profile.first_vehicle);
    if firsts().next().is_some_and(|first| first > 0) || !firsts().is_sorted_by(|a, b| a < b) {
        return refuse("the profiles of routes must ascend by vehicle, from 0");
    }
    let greatest = |part: fn(&Endpoint) -> i64| legs.endpoints.iter().map(part).map(magnitude).max().unwrap_or(0);
    let added = greatest(|it| it.leaving) + greatest(|it| it.arriving);
    check_amounts([added])?;
    legs.profiles.iter().try_for_each(|Profile { matrix, factor, .. }| {
        let cells = matrix.cells().iter().filter(|&&cell| (cell, *factor, added) != (Legs::FREE, 1, 0));
        check_amounts(cells.map(|&cell| magnitude(cell) * magnitude(*factor) + added))
    })
}

/// What [`Routed`] takes on trust from a program.
fn check(routed: &Routed) -> Result<()> {
    let mut is_depot = vec![false; routed.next.len()];
    for &depot in routed.depots.iter() {
        if is_depot.get_mut(depot).is_none_or(|it| std::mem::replace(it, true)) {
            return refuse("the depots of routes must be different nodes");
        }
    }
    let legs = match &routed.rule {
        RouteRule::Vehicles => return Ok(()),
        RouteRule::Shipments(pairs) => {
            let is_taken = |&node: &usize| is_depot.get_mut(node).is_none_or(|it| std::mem::replace(it, true));
            if pairs.iter().flat_map(|pair| [&pair.0, &pair.1]).any(is_taken) {
                return refuse("the ends of shipments must be different stops");
            }
            return Ok(());
        }
        RouteRule::Capacity(cargo) => {
            let mut at_depots = routed.depots.iter().flat_map(|&it| [cargo.delivered.get(it), cargo.picked_up.get(it)]);
            if cargo.capacities.iter().any(|&capacity| capacity < 0) || at_depots.any(|load| load != Some(&0)) {
                return refuse("a capacity is negative, or a depot has a load");
            }
            let total = cargo.delivered.iter().chain(&cargo.picked_up).copied().map(magnitude).sum();
            return check_amounts(cargo.capacities.iter().copied().map(magnitude).chain([total]));
        }
        RouteRule::Growth(growth) => {
            check_amounts(growth.resting.iter().copied().map(magnitude))?;
            &growth.legs
        }
        RouteRule::Costs { legs, .. } => legs,
    };
    if legs.endpoints.iter().zip(is_depot).any(|(endpoint, is_depot)| endpoint.is_depot && !is_depot) {
        return refuse("the legs of routes take a stop for a depot");
    }
    if legs.profiles.last().is_some_and(|last| last.first_vehicle >= routed.depots.len()) {
        return refuse("a profile of routes has no vehicle");
    }
    check_legs(legs)
}

impl Reader<'_> {
    pub(super) fn legs(&self, saved: SavedLegs) -> Result<Arc<Legs>> {
        let endpoint =
            |(row, column, leaving, arriving, is_depot)| Endpoint { row, column, leaving, arriving, is_depot };
        let profile =
            |(first_vehicle, place, factor)| Ok(Profile { first_vehicle, matrix: self.matrix(place)?, factor });
        let profiles = saved.profiles.into_iter().map(profile).collect::<Result<_>>()?;
        Ok(Arc::new(Legs { endpoints: saved.nodes.into_iter().map(endpoint).collect(), profiles }))
    }

    pub(super) fn routed(&self, SavedRouted { next, vehicles, depots, rule }: SavedRouted) -> Result<Constraint> {
        let rule = match rule {
            Rule::Vehicles => RouteRule::Vehicles,
            Rule::Capacity { capacities, delivered, picked_up } => {
                RouteRule::Capacity(Arc::new(Cargo { capacities, delivered, picked_up }))
            }
            Rule::Growth { leaving, arriving, legs, exact, resting } => RouteRule::Growth(Growth {
                leaving: self.sums(&leaving)?,
                arriving: self.sums(&arriving)?,
                legs: self.legs(legs)?,
                is_exact: exact,
                resting: resting.into(),
            }),
            Rule::Costs { costs, legs } => RouteRule::Costs { costs: self.sums(&costs)?, legs: self.legs(legs)? },
            Rule::Shipments(pairs) => RouteRule::Shipments(pairs.into()),
        };
        let routed = Routed { next: self.sums(&next)?, vehicles: self.sums(&vehicles)?, depots: depots.into(), rule };
        check(&routed).map(|()| routed.into())
    }
}
