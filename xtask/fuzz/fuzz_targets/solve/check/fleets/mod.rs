//! Small fleets with every feature and with side constraints, against all their plans.

mod day;

use std::collections::BTreeSet;

use conche::expressions::{max, sum};
use conche::{Constraint, Expr, Model, Routes, Solution};

use self::day::{Day, KINDS, Plan};
use super::Choices;
use super::run::{FOR_ROUTES, Search};

/// An expression on routes, and its value under a plan.
type Reading<'a> = (Expr, Box<dyn Fn(&Plan) -> i64 + 'a>);

fn locate(plan: &Plan, stop: usize) -> Option<(usize, usize)> {
    plan.iter().enumerate().find_map(|(vehicle, tour)| Some((vehicle, tour.iter().position(|&other| other == stop)?)))
}

/// The readings of one kind, for each stop or for each vehicle.
fn readings<'a>(kind: usize, day: &'a Day, routes: &Routes) -> Vec<Reading<'a>> {
    let of_stop = |stop: usize| -> Reading<'a> {
        let at = move |plan: &Plan| locate(plan, stop);
        match kind {
            0 => (routes.vehicle_of(stop), Box::new(move |plan| at(plan).map_or(-1, |at| at.0 as i64))),
            1 => (routes.position_of(stop), Box::new(move |plan| at(plan).map_or(-1, |at| at.1 as i64))),
            2 => (routes.is_visited(stop).into(), Box::new(move |plan| at(plan).is_some().into())),
            3 => {
                let follows = move |plan: &Plan| at(plan).is_some_and(|at| plan[at.0].get(at.1 + 1) == Some(&0));
                (
                    routes.successor_of(stop).eq(0).and(routes.is_visited(stop)).into(),
                    Box::new(move |plan| follows(plan).into()),
                )
            }
            _ => {
                let load = move |plan: &Plan| at(plan).map_or(0, |at| day.load(&plan[at.0], at.1 + 1, stop % KINDS));
                (routes.load_of(stop, stop % KINDS), Box::new(load))
            }
        }
    };
    let of_vehicle = |vehicle: usize| -> Reading<'a> {
        match kind {
            5 => (routes.distance_of(vehicle), Box::new(move |plan| day.distance(vehicle, &plan[vehicle]))),
            _ => (routes.is_used(vehicle).into(), Box::new(move |plan| (!plan[vehicle].is_empty()).into())),
        }
    };
    if kind < 5 {
        (0..day.customers.len()).map(of_stop).collect()
    } else {
        (0..day.vehicles.len()).map(of_vehicle).collect()
    }
}

/// A comparison of two readings of one kind, or of one with a constant.
fn rule<'a>(
    choices: &mut Choices<'_>,
    day: &'a Day,
    routes: &Routes,
) -> Option<(Constraint, impl Fn(&Plan) -> bool + use<'a>)> {
    let mut all = readings(choices.below(7), day, routes);
    let (left, value) = (!all.is_empty()).then(|| all.swap_remove(choices.below(all.len())))?;
    let constant = choices.pick(&[0, 1, 2, 5, 12]);
    let (right, other): Reading<'a> = if all.is_empty() || choices.one_in(3) {
        (constant.into(), Box::new(move |_| constant))
    } else {
        all.swap_remove(0)
    };
    let relation = choices.below(4);
    let constraint = [Expr::ne, Expr::le, Expr::eq, Expr::gt][relation](left, right);
    Some((constraint, move |plan: &Plan| [i64::ne, i64::le, i64::eq, i64::gt][relation](&value(plan), &other(plan))))
}

/// `time[0] + gap <= time[1]`, or the equation, if both are visited.
#[derive(Clone, Copy, Debug)]
struct Lag {
    gap: i64,
    is_exact: bool,
}

/// The least total cost of a plan, if it has one.
fn total_cost(day: &Day, plan: &Plan, lag: Option<Lag>) -> Option<i64> {
    let left_out = (0..day.customers.len()).filter(|&stop| locate(plan, stop).is_none());
    let mut cost: i64 = left_out.filter_map(|stop| day.customers[stop].prize).sum();
    for (vehicle, tour) in plan.iter().enumerate() {
        cost += day.cost(vehicle, tour)?;
    }
    let mut timings = vec![(0, [None; 2])];
    for (vehicle, tour) in plan.iter().enumerate() {
        let own = day.timings(vehicle, tour, lag.is_some());
        let join =
            |a: (i64, [Option<i64>; 2])| own.iter().map(move |b| (a.0 + b.0, [0, 1].map(|end| a.1[end].or(b.1[end]))));
        timings = timings.into_iter().flat_map(join).collect();
    }
    let keeps_lag = |times: [Option<i64>; 2]| match (lag, times) {
        (Some(Lag { gap, is_exact }), [Some(first), Some(second)]) => {
            first + gap == second || !is_exact && first + gap < second
        }
        _ => true,
    };
    timings.into_iter().filter(|timing| keeps_lag(timing.1)).map(|timing| cost + timing.0).min()
}

fn plan_of(solution: &Solution, routes: &Routes) -> Plan {
    let mut plan = vec![Vec::new(); routes.vehicle_count()];
    for trip in solution.timetable(routes).unwrap().trips {
        plan[trip.vehicle] = trip.visits.iter().map(|visit| visit.stop.unwrap()).collect();
    }
    plan
}

pub(super) fn check(choices: &mut Choices<'_>) -> bool {
    let (search, day, mut model) = (Search::favoring(choices, &FOR_ROUTES), Day::any(choices), Model::new());
    let routes = model.dispatch("day", &day.dispatch);
    let mut plans = day.plans();
    for _ in 0..choices.below(3) {
        if let Some((constraint, holds)) = rule(choices, &day, &routes) {
            model.post(constraint);
            plans.retain(holds);
        }
    }
    let mut lag = None;
    if day.has_shifts() && day.customers.len() > 1 && choices.one_in(2) {
        let Lag { gap, is_exact } = *lag.insert(Lag { gap: choices.pick(&[0, 2, -1, 6]), is_exact: choices.one_in(2) });
        let compare = if is_exact { Expr::eq } else { Expr::le };
        let holds = compare(routes.time_of(0) + gap, routes.time_of(1));
        let are_required = day.customers[..2].iter().all(|customer| customer.prize.is_none());
        model.post(if are_required { holds } else { routes.is_visited(0).and(routes.is_visited(1)).implies(holds) });
    }

    let (goal, vehicles) = (choices.below(if day.is_timed { 5 } else { 6 }), 0..day.vehicles.len());
    let (distances, toll) =
        (vehicles.clone().map(|it| routes.distance_of(it)), |from, to| (from * 3 + to) as i64 % 5 - 1);
    match goal {
        0 | 1 => model.minimize(routes.total_cost()),
        2 => model.minimize(routes.total_cost() + 2 * max(distances)),
        3 => model.maximize(-routes.cost(toll) - 3 * routes.vehicles_used()),
        4 => {
            let longest = model.int("longest", 0..=99);
            distances.clone().for_each(|distance| _ = model.post(distance.le(longest)));
            model.minimize(3 * longest + sum(distances));
        }
        _ => {}
    }
    let value = |plan: &Plan| {
        let (total, distances) = (total_cost(&day, plan, lag)?, vehicles.clone().map(|it| day.distance(it, &plan[it])));
        let tolls = |it: usize| day.path(it, &plan[it]).windows(2).map(|leg| toll(leg[0], leg[1])).sum::<i64>();
        Some(match goal {
            2 => total + 2 * distances.max()?,
            3 => vehicles.clone().map(|it| tolls(it) + 3 * i64::from(!plan[it].is_empty())).sum(),
            4 => 3 * distances.clone().max()? + distances.sum::<i64>(),
            _ => total,
        })
    };
    let values: Vec<(&Plan, i64)> = plans.iter().filter_map(|plan| Some((plan, value(plan)?))).collect();

    let search = if day.is_timed { search.limited(20_000) } else { search };
    let Some(found) = search.run_unless_stopped(&model) else { return false };
    let (case, minimized) =
        ((&search, &day, lag, model.to_string()), |value: i64| if goal == 3 { -value } else { value });
    let optimum = values.iter().map(|entry| entry.1).min();
    assert!(found.is_proved || day.is_timed, "no proof: {case:?}");
    for solution in found.solutions.iter().rev().take(5) {
        let plan = plan_of(solution, &routes);
        let least =
            values.iter().find(|entry| *entry.0 == plan).unwrap_or_else(|| panic!("no plan: {plan:?} {case:?}")).1;
        assert!(solution.objective().is_none_or(|value| minimized(value) >= least), "too cheap: {plan:?} {case:?}");
        assert!(search.is_a_job() || solution.bound().map(minimized) <= optimum, "a false bound: {case:?}");
        for (expr, value) in (0..7).flat_map(|kind| readings(kind, &day, &routes)).filter(|it| it.0.refusal().is_none())
        {
            assert_eq!(solution.get(expr), Some(value(&plan)), "{plan:?} {case:?}");
        }
    }
    if goal == 5 {
        let listed: BTreeSet<Plan> = found.solutions.iter().map(|solution| plan_of(solution, &routes)).collect();
        assert_eq!(listed, values.iter().map(|entry| entry.0.clone()).collect(), "{case:?}");
        assert_eq!(found.solutions.len(), listed.len(), "repeated: {case:?}");
    } else if found.is_proved {
        assert_eq!(found.solutions.iter().filter_map(Solution::objective).map(minimized).min(), optimum, "{case:?}");
    }
    found.is_an_answer()
}
