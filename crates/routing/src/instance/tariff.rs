//! What arcs, vehicles and stops that are left out add to the objective.
//!
//! Usually that is the model's own matrix with a weight, which is then shared. Only costs that are a sum of several, or
//! arcs that the model rules out, need a matrix of their own.

use conche_model::{Endpoint, Legs, Model, Profile, RouteRule, TravelMatrix};
use conche_structure::{ArcCosts, Routing};

use super::{Domains, MOST_NODES};

/// No plan may cost more than this, with every arc that is ruled out.
const LARGEST_TOTAL: i128 = 1 << 61;
/// An arc that is ruled out costs at least this, since loads and times add to the cost of a plan too.
const LEAST_FORBIDDEN: i64 = 1 << 34;

#[derive(Debug)]
pub(crate) struct Tariff {
    /// The cost of each leg but those between depots. A stop has the same row and column, and no node has additions.
    pub(crate) legs: Legs,
    /// Whether the legs only guide the search, and are no part of the objective.
    pub(crate) is_guide: bool,
    /// Whether each vehicle ends at the depot after its own in every solution, and not only in the search.
    pub(crate) is_ordered: bool,
    /// Whether each matrix equals its transpose, among the stops.
    pub(crate) is_symmetric: bool,
    /// The row and column of each node that is a stop.
    pub(crate) places: Vec<u32>,
    /// The place of each vehicle's profile.
    pub(crate) profiles: Vec<usize>,
    /// What each vehicle costs if it is used, over what it costs if it is not.
    pub(crate) openings: Vec<i64>,
    /// Likewise for each stop, if it may be left out.
    pub(crate) prizes: Vec<Option<i64>>,
    /// The cost of a plan that uses no vehicle, less the prizes.
    pub(crate) idle: i64,
    /// The cost that stands for an arc which the model rules out, if there is one. No other plan costs half as much.
    pub(crate) forbidden: Option<i64>,
}

struct Reader<'a> {
    costs: &'a ArcCosts<'a>,
    domains: &'a Domains<'a>,
    depots: &'a [usize],
    is_depot: Vec<bool>,
}

impl Tariff {
    pub(super) fn new(
        model: &Model,
        routing: &Routing,
        depots: &[usize],
        domains: &Domains<'_>,
        costs: &ArcCosts<'_>,
    ) -> Option<Self> {
        let nodes = routing.nodes();
        let mut is_depot = vec![false; nodes];
        depots.iter().for_each(|&depot| is_depot[depot] = true);
        let reader = Reader { costs, domains, depots, is_depot };
        let rules = || routing.rules(model).map(|(_, routed)| &routed.rule);
        let is_ordered = depots.len() == 1 || rules().any(|rule| matches!(rule, RouteRule::Vehicles));

        let largest = reader.largest()?;
        let forbidden = i64::try_from(largest * 4 * nodes as i128).ok()?.max(LEAST_FORBIDDEN);
        let shared = reader.shared();
        let is_shared = shared.is_some();
        if !is_shared && nodes > MOST_NODES {
            return None;
        }
        // What each node costs whichever arc it takes, apart from a loop or the leg of a vehicle that stays at home.
        let (mut legs, base) = shared.unwrap_or_else(|| (reader.own_matrices(forbidden), vec![0; nodes]));
        let is_guide = legs.profiles.is_empty();
        if is_guide {
            let matrices = rules().filter_map(|rule| match rule {
                RouteRule::Growth(growth) => Some(&growth.legs),
                RouteRule::Costs { legs, .. } => Some(legs),
                RouteRule::Vehicles | RouteRule::Capacity(_) | RouteRule::Shipments(_) => None,
            });
            legs = matrices
                .filter(|legs| is_matrix_on_places(legs))
                .find(|legs| is_small(legs))
                .map_or(legs, |it| plain(it, 1));
        }

        let stops = (0..nodes).filter(|&node| !reader.is_depot[node]);
        // A lone vehicle that must visit a stop never stays at home, so any price for that will do.
        let is_needed = depots.len() == 1 && stops.clone().any(|stop| !domains.allow(stop, stop));
        let stay = |vehicle: usize, head: usize| {
            if is_needed { 0 } else { reader.cost(vehicle, depots[vehicle], head).unwrap_or(forbidden) }
        };
        // Unless the depots are in order, a vehicle may go to any, and a bound must allow for the cheapest.
        let stays: Vec<i64> = (0..depots.len())
            .map(|vehicle| match is_ordered {
                true => stay(vehicle, depots[(vehicle + 1) % depots.len()]),
                false => depots.iter().map(|&head| stay(vehicle, head)).fold(forbidden, i64::min),
            })
            .collect();
        let has_forbidden = stays.contains(&forbidden)
            || !is_shared && legs.profiles.iter().any(|profile| profile.matrix.cells().contains(&forbidden));
        let total = if has_forbidden { forbidden.into() } else { 2 * largest } * nodes as i128;
        (total <= LARGEST_TOTAL).then(|| Self {
            is_symmetric: legs.profiles.iter().all(|profile| is_symmetric(&legs, &profile.matrix, stops.clone())),
            places: legs.endpoints.iter().map(|endpoint| endpoint.row.unwrap_or(0)).collect(),
            profiles: (0..depots.len()).map(|vehicle| legs.profile_of(vehicle as i64)).collect(),
            openings: depots.iter().zip(&stays).map(|(&depot, stay)| base[depot] - stay).collect(),
            prizes: (0..nodes).map(|node| Some(reader.cost(0, node, node)? - base[node])).collect(),
            idle: stays.iter().sum::<i64>() + stops.clone().map(|stop| base[stop]).sum::<i64>(),
            forbidden: has_forbidden.then_some(forbidden),
            legs,
            is_guide,
            is_ordered,
        })
    }

    /// The cost of a leg that has a stop at one end at least.
    #[inline]
    pub(crate) fn leg(&self, vehicle: usize, tail: u32, head: u32) -> i64 {
        self.legs.get(self.profiles[vehicle], tail as usize, head as usize)
    }
}

impl Reader<'_> {
    /// What an arc adds to the objective, unless it is ruled out.
    fn cost(&self, vehicle: usize, tail: usize, head: usize) -> Option<i64> {
        let extra = self.costs.extra(tail, head).filter(|_| self.domains.allow(tail, head))?;
        if tail == head {
            return Some(extra);
        }
        let legs = self.costs.legs.iter();
        Some(
            extra
                + legs
                    .map(|(weight, legs)| weight * legs.get(legs.profile_of(vehicle as i64), tail, head))
                    .sum::<i64>(),
        )
    }

    /// A bound on the magnitude of any such cost, unless a plan might overflow.
    fn largest(&self) -> Option<i128> {
        let nodes = self.is_depot.len();
        let of_legs = self.costs.legs.iter().map(|(weight, legs)| i128::from(weight.unsigned_abs()) * magnitude(legs));
        let arcs = (0..nodes)
            .filter(|&tail| self.costs.has_extras(tail))
            .flat_map(|tail| (0..nodes).map(move |head| (tail, head)));
        let extras = arcs.filter_map(|(tail, head)| self.costs.extra(tail, head)).map(i64::unsigned_abs);
        let largest = of_legs.fold(extras.max().unwrap_or(0).into(), i128::saturating_add);
        (largest <= LARGEST_TOTAL / (4 * nodes as i128)).then_some(largest)
    }

    /// The model's own legs, and what each tail adds to all of its arcs, if those say it all.
    fn shared(&self) -> Option<(Legs, Vec<i64>)> {
        let nodes = self.is_depot.len();
        let (legs, mut base) = match &self.costs.legs[..] {
            [] => (Legs { endpoints: vec![Endpoint::default(); nodes], profiles: Vec::new() }, vec![0; nodes]),
            [(weight, legs)] if is_matrix_on_places(legs) && legs.endpoints.iter().all(|it| it.arriving == 0) => {
                (plain(legs, *weight), legs.endpoints.iter().map(|endpoint| weight * endpoint.leaving).collect())
            }
            _ => return None,
        };
        for (tail, base) in base.iter_mut().enumerate() {
            let heads = (0..nodes).filter(|&head| head != tail && !(self.is_depot[tail] && self.is_depot[head]));
            if !self.domains.allow_all(tail) && !heads.clone().all(|head| self.domains.allow(tail, head)) {
                return None;
            }
            if self.costs.has_extras(tail) {
                let mut extras = heads.map(|head| self.costs.extra(tail, head));
                let first = extras.next().unwrap_or(Some(0))?;
                *base += extras.all(|extra| extra == Some(first)).then_some(first)?;
            }
        }
        Some((legs, base))
    }

    /// A matrix on the nodes, for each run of vehicles that have the same costs.
    fn own_matrices(&self, forbidden: i64) -> Legs {
        let profiles = self.costs.legs.iter().flat_map(|(_, legs)| &legs.profiles);
        let mut firsts: Vec<usize> = profiles.map(|profile| profile.first_vehicle).chain([0]).collect();
        firsts.sort_unstable();
        firsts.dedup();
        firsts.retain(|&vehicle| vehicle < self.depots.len());
        let profile = |first_vehicle: usize| {
            let is_unused = |tail: usize, head: usize| tail == head || self.is_depot[tail] && self.is_depot[head];
            let cost = |tail, head| if is_unused(tail, head) { Some(0) } else { self.cost(first_vehicle, tail, head) };
            let matrix = TravelMatrix::from_fn(self.is_depot.len(), |tail, head| cost(tail, head).unwrap_or(forbidden));
            Profile { first_vehicle, matrix, factor: 1 }
        };
        let profiles: Vec<Profile> = firsts.into_iter().map(profile).collect();
        Legs { endpoints: Legs::of_matrix(profiles[0].matrix.clone()).endpoints, profiles }
    }
}

/// A bound on the magnitude of each leg that is not free.
pub(super) fn magnitude(legs: &Legs) -> i128 {
    let of_profile = |profile: &Profile| {
        let cells = profile.matrix.cells().iter().filter(|&&cell| cell != Legs::FREE);
        i128::from(profile.factor.unsigned_abs()) * i128::from(cells.map(|cell| cell.unsigned_abs()).max().unwrap_or(0))
    };
    let additions = legs.endpoints.iter().map(|it| it.leaving.unsigned_abs().max(it.arriving.unsigned_abs()));
    legs.profiles.iter().map(of_profile).max().unwrap_or(0) + 2 * i128::from(additions.max().unwrap_or(0))
}

fn is_small(legs: &Legs) -> bool {
    let has_free = |profile: &Profile| profile.matrix.cells().contains(&Legs::FREE);
    magnitude(legs) < 1 << 40 && !legs.profiles.iter().any(has_free)
}

fn is_matrix_on_places(legs: &Legs) -> bool {
    let is_at_place = |it: &Endpoint| it.is_depot || it.row.is_some() && it.row == it.column;
    !legs.profiles.is_empty() && legs.endpoints.iter().all(is_at_place)
}

/// The matrices of `legs` alone, times `weight`.
fn plain(legs: &Legs, weight: i64) -> Legs {
    let mut plain = legs.clone();
    plain.endpoints.iter_mut().for_each(|it| *it = Endpoint { leaving: 0, arriving: 0, ..*it });
    plain.profiles.iter_mut().for_each(|profile| profile.factor = profile.factor.saturating_mul(weight));
    plain
}

fn is_symmetric(legs: &Legs, matrix: &TravelMatrix, stops: impl Iterator<Item = usize>) -> bool {
    /// Square tiles keep the columns in the cache.
    const TILE: usize = 64;

    let places: Vec<usize> = stops.filter_map(|stop| legs.endpoints[stop].row).map(|place| place as usize).collect();
    let is_mirrored = |rows: &[usize], columns: &[usize]| {
        rows.iter().all(|&from| columns.iter().all(|&to| matrix.get(from, to) == matrix.get(to, from)))
    };
    places
        .chunks(TILE)
        .enumerate()
        .all(|(tile, rows)| places.chunks(TILE).take(tile + 1).all(|it| is_mirrored(rows, it)))
}
