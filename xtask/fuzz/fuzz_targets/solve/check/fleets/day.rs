//! A small dispatch with every feature, and its plans by the definitions.

use conche::{Dispatch, Fleet, Stop, TravelMatrix};

use super::Choices;

pub(super) const KINDS: usize = 2;
const PLACES: usize = 4;
/// No window and no shift ends later, unless it never does.
const LATEST: i64 = 16;

type Matrix = [[i64; PLACES]; PLACES];
type Load = [i64; KINDS];

#[derive(Clone, Debug)]
pub(super) struct Vehicle {
    fleet: usize,
    start: usize,
    end: Option<usize>,
    capacity: Option<Load>,
    shift: Option<(i64, i64)>,
    max_duration: Option<i64>,
    max_distance: Option<i64>,
    /// The fixed one, and those of distance and of duration.
    costs: [i64; 3],
    distances: Matrix,
    durations: Matrix,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Customer {
    place: usize,
    delivery: Load,
    pickup: Load,
    service: i64,
    windows: Vec<(i64, i64)>,
    lateness_cost: Option<i64>,
    pub(super) prize: Option<i64>,
    only: Option<usize>,
}

#[derive(Debug)]
pub(super) struct Day {
    pub(super) vehicles: Vec<Vehicle>,
    pub(super) customers: Vec<Customer>,
    /// From stop 0 to stop 1.
    shipment: Option<Load>,
    pub(super) is_timed: bool,
    pub(super) dispatch: Dispatch,
}

/// The stops of each vehicle.
pub(super) type Plan = Vec<Vec<usize>>;

/// One way to time a route: its cost of duration and lateness, and the times of the first two stops if it has them.
pub(super) type Timing = (i64, [Option<i64>; 2]);

fn some<T>(choices: &mut Choices<'_>, odds: usize, draw: impl FnOnce(&mut Choices<'_>) -> T) -> Option<T> {
    choices.one_in(odds).then(|| draw(choices))
}

fn number(choices: &mut Choices<'_>, most: i64) -> i64 {
    choices.below(most as usize + 1) as i64
}

/// It need not be symmetric, nor keep the triangle inequality, nor have 0 on its diagonal.
fn matrix(choices: &mut Choices<'_>, most: i64) -> (Matrix, TravelMatrix) {
    let mut rows = [(); PLACES].map(|()| [(); PLACES].map(|()| number(choices, most)));
    if choices.one_in(2) {
        rows = std::array::from_fn(|from| std::array::from_fn(|to| rows[from.min(to)][from.max(to)]));
    }
    (rows, TravelMatrix::from_rows(&rows).unwrap())
}

impl Day {
    pub(super) fn any(choices: &mut Choices<'_>) -> Self {
        let (is_timed, distances, durations) = (choices.one_in(2), matrix(choices, 9), matrix(choices, 3));
        let mut dispatch = Dispatch::new(distances.1);
        if is_timed {
            dispatch = dispatch.durations(durations.1);
        }
        let mut day = Self { vehicles: Vec::new(), customers: Vec::new(), shipment: None, is_timed, dispatch };
        let counts = choices.pick(&[&[1][..], &[2], &[1, 1], &[3], &[1, 0, 2]]);
        counts.iter().for_each(|&count| day.add_fleet(choices, count, distances.0, durations.0));
        (0..choices.pick(&[4, 3, 4, 2, 0, 1])).for_each(|_| day.add_stop(choices, counts.len()));
        if day.customers.len() > 1 {
            day.shipment = some(choices, 3, |choices| [number(choices, 3), number(choices, 1)]);
            day.shipment.into_iter().for_each(|load| day.dispatch.shipment(0, 1, load));
        }
        day
    }

    fn add_fleet(&mut self, choices: &mut Choices<'_>, count: usize, distances: Matrix, durations: Matrix) {
        let start = choices.below(PLACES);
        let mut it = Vehicle {
            fleet: 0,
            start,
            end: choices.pick(&[Some(start), Some(start), Some(0), None]),
            capacity: (!choices.one_in(3)).then(|| [3 + number(choices, 5), 1 + number(choices, 3)]),
            shift: (self.is_timed && !choices.one_in(5)).then(|| (number(choices, 3), LATEST - number(choices, 4))),
            max_duration: some(choices, 4, |choices| 3 + number(choices, 9)).filter(|_| self.is_timed),
            max_distance: some(choices, 4, |choices| 6 + number(choices, 20)),
            costs: [
                choices.pick(&[0, 5]),
                choices.pick(&[1, 1, 2, 0]),
                choices.pick(&[0, 0, 1, 3]) * i64::from(self.is_timed),
            ],
            distances,
            durations,
        };
        let mut fleet =
            Fleet::new(count, start).fixed_cost(it.costs[0]).distance_cost(it.costs[1]).duration_cost(it.costs[2]);
        fleet = it.end.map_or(fleet.clone().open(), |end| fleet.end(end));
        fleet = it.capacity.into_iter().fold(fleet, Fleet::capacity);
        fleet = it.shift.into_iter().fold(fleet, |fleet, (opens, closes)| fleet.shift(opens..=closes));
        fleet = it.max_duration.into_iter().fold(fleet, Fleet::max_duration);
        fleet = it.max_distance.into_iter().fold(fleet, Fleet::max_distance);
        if let Some((rows, own)) = some(choices, 4, |choices| matrix(choices, 9)) {
            (it.distances, fleet) = (rows, fleet.distances(own));
        }
        if let Some((rows, own)) = some(choices, 4, |choices| matrix(choices, 3)).filter(|_| self.is_timed) {
            (it.durations, fleet) = (rows, fleet.durations(own));
        }
        it.fleet = self.dispatch.fleet(fleet);
        self.vehicles.extend(vec![it; count]);
    }

    fn add_stop(&mut self, choices: &mut Choices<'_>, fleets: usize) {
        let load = |choices: &mut Choices<'_>| [number(choices, 3), number(choices, 1)];
        let mut it = Customer {
            place: choices.below(PLACES),
            delivery: some(choices, 2, load).unwrap_or_default(),
            pickup: some(choices, 4, load).unwrap_or_default(),
            prize: some(choices, 3, |choices| number(choices, 15)),
            only: some(choices, 6, |choices| choices.below(fleets)),
            ..Customer::default()
        };
        let mut stop = Stop::at(it.place).delivery(it.delivery).pickup(it.pickup);
        if self.is_timed {
            it.service = choices.pick(&[0, 1, 2]);
            let opens: Vec<i64> = (0..choices.below(3)).map(|_| number(choices, LATEST - 5)).collect();
            it.windows = opens.into_iter().map(|opens| (opens, opens + number(choices, 5))).collect();
            it.lateness_cost = some(choices, 3, |choices| number(choices, 3)).filter(|_| !it.windows.is_empty());
            stop =
                it.windows.iter().fold(stop.service(it.service), |stop, &(opens, closes)| stop.window(opens..=closes));
            stop = it.lateness_cost.into_iter().fold(stop, Stop::lateness_cost);
        }
        stop = it.prize.into_iter().fold(stop, Stop::prize);
        self.dispatch.stop(it.only.into_iter().fold(stop, |stop, fleet| stop.only([fleet])));
        self.customers.push(it);
    }

    /// Each way to order the stops on the vehicles, or to leave some out.
    pub(super) fn plans(&self) -> Vec<Plan> {
        let mut plans = vec![vec![Vec::new(); self.vehicles.len()]];
        for (stop, customer) in self.customers.iter().enumerate() {
            let mut longer = if customer.prize.is_some() { plans.clone() } else { Vec::new() };
            for plan in &plans {
                for (vehicle, place) in
                    plan.iter().enumerate().flat_map(|(at, tour)| (0..=tour.len()).map(move |place| (at, place)))
                {
                    longer.push_mut(plan.clone())[vehicle].insert(place, stop);
                }
            }
            plans = longer;
        }
        plans
    }

    /// The places of a route.
    pub(super) fn path(&self, vehicle: usize, tour: &[usize]) -> Vec<usize> {
        let Vehicle { start, end, .. } = self.vehicles[vehicle];
        let path = [start].into_iter().chain(tour.iter().map(|&stop| self.customers[stop].place)).chain(end);
        if tour.is_empty() { Vec::new() } else { path.collect() }
    }

    pub(super) fn distance(&self, vehicle: usize, tour: &[usize]) -> i64 {
        self.path(vehicle, tour).windows(2).map(|leg| self.vehicles[vehicle].distances[leg[0]][leg[1]]).sum()
    }

    /// The load after so many stops of a tour.
    pub(super) fn load(&self, tour: &[usize], served: usize, kind: usize) -> i64 {
        let shipped = |stop: usize| self.shipment.map_or(0, |load| load[kind] * [1, -1, 0][stop.min(2)]);
        let on_board: i64 = tour[..served].iter().map(|&stop| self.customers[stop].pickup[kind] + shipped(stop)).sum();
        on_board + tour[served..].iter().map(|&stop| self.customers[stop].delivery[kind]).sum::<i64>()
    }

    /// The cost of a route apart from its times, if it keeps the other limits.
    pub(super) fn cost(&self, vehicle: usize, tour: &[usize]) -> Option<i64> {
        let (it, distance) = (&self.vehicles[vehicle], self.distance(vehicle, tour));
        let fits = |capacity: Load| {
            (0..=tour.len()).all(|at| (0..KINDS).all(|kind| self.load(tour, at, kind) <= capacity[kind]))
        };
        let [pickup, delivery] = [0, 1].map(|end| tour.iter().position(|&stop| stop == end));
        let is_allowed = it.capacity.is_none_or(fits)
            && it.max_distance.is_none_or(|limit| distance <= limit)
            && tour.iter().all(|&stop| self.customers[stop].only.is_none_or(|fleet| fleet == it.fleet))
            && (self.shipment.is_none() || pickup.is_some() == delivery.is_some() && pickup <= delivery);
        is_allowed.then_some(it.costs[0] * i64::from(!tour.is_empty()) + it.costs[1] * distance)
    }

    pub(super) fn has_shifts(&self) -> bool {
        self.vehicles.iter().all(|vehicle| vehicle.shift.is_some())
    }

    /// The timings of a route. With `may_wait`, the first two stops take every time, and not just the earliest.
    pub(super) fn timings(&self, vehicle: usize, tour: &[usize], may_wait: bool) -> Vec<Timing> {
        let (it, path) = (&self.vehicles[vehicle], self.path(vehicle, tour));
        if !self.is_timed || tour.is_empty() {
            return vec![(0, [None; 2])];
        }
        let (opens, closes) = it.shift.unwrap_or((0, 3 * LATEST));
        // A departure, when the vehicle can go on, and the timing so far.
        let mut ways: Vec<(i64, i64, Timing)> =
            (opens..=LATEST).map(|leaves| (leaves, leaves, (0, [None; 2]))).collect();
        for (&stop, leg) in tour.iter().zip(path.windows(2)) {
            let Customer { windows, lateness_cost, service, .. } = &self.customers[stop];
            let due = windows.iter().map(|window| window.1).max().unwrap_or(i64::MAX);
            let is_open = |time: &i64| {
                windows.is_empty()
                    || windows.iter().any(|it| (it.0..=it.1).contains(time))
                    || lateness_cost.is_some() && *time > due
            };
            let visit = |&(leaves, ready, (cost, times)): &(i64, i64, Timing)| {
                let starts = (ready + it.durations[leg[0]][leg[1]]..=closes).filter(is_open);
                starts.take(if may_wait && stop < 2 { usize::MAX } else { 1 }).map(move |time| {
                    let times = std::array::from_fn(|end| if end == stop { Some(time) } else { times[end] });
                    (leaves, time + service, (cost + lateness_cost.unwrap_or(0) * (time - due).max(0), times))
                })
            };
            ways = ways.iter().flat_map(visit).collect();
        }
        let home = it.end.map_or(0, |end| it.durations[path[tour.len()]][end]);
        ways.retain(|&(leaves, ready, _)| {
            ready + home <= closes && it.max_duration.is_none_or(|limit| ready + home - leaves <= limit)
        });
        let mut timings: Vec<Timing> = ways
            .into_iter()
            .map(|(leaves, ready, (cost, times))| (cost + it.costs[2] * (ready + home - leaves), times))
            .collect();
        timings.sort_unstable_by_key(|&(cost, times)| (may_wait.then_some(times), cost));
        timings.dedup_by_key(|timing| may_wait.then_some(timing.1));
        timings
    }
}
