//! What a dispatcher sees: refusals, conflicts, timetables and maps. The fuzz target compares plans with brute force.

use std::ops::RangeInclusive;

use conche::{Dispatch, Fleet, Limits, Model, Options, Routes, Status, Stop, TravelMatrix};

fn line() -> Dispatch {
    let kilometre = [0_i64, 4, 6, -3];
    Dispatch::new(TravelMatrix::from_fn(4, |from, to| (kilometre[from] - kilometre[to]).abs()))
}

fn day(fleet: Fleet, stops: impl IntoIterator<Item = Stop>) -> Dispatch {
    let mut day = line();
    day.fleet(fleet);
    stops.into_iter().for_each(|stop| _ = day.stop(stop));
    day
}

fn cheapest(day: &Dispatch) -> (Model, Routes) {
    let mut model = Model::new();
    let routes = model.dispatch("day", day);
    model.minimize(routes.total_cost());
    (model, routes)
}

#[test]
fn nonsense_is_refused_by_name() {
    let van = || Fleet::new(1, 0).named("vans");
    let shipping = |pickup, delivery| {
        let mut day = day(van(), [Stop::at(1), Stop::at(2)]);
        day.shipment(pickup, delivery, [1]);
        day
    };
    let backwards = TravelMatrix::from_fn(4, |from, to| to as i64 - from as i64);
    for (day, cause) in [
        (line(), "they need a depot and a vehicle"),
        (day(Fleet::new(usize::MAX, 0), []), "at most 20000 vehicles"),
        (day(van(), []).durations(backwards), "the durations from place 1 to place 0 is -1"),
        (day(van().distances(TravelMatrix::from_fn(2, |_, _| 0)), []), "vans: the distances have 2 rows"),
        (day(van().end(4), []), "vans: there is no place 4"),
        (day(van().fixed_cost(-1), []), "vans: its fixed cost is -1"),
        (day(van().distance_cost(1 << 49), []), "vans: its dearest leg"),
        (day(van().capacity([3]), [Stop::at(1).pickup([1, 1])]), "its capacity has 1 amounts, but there are 2"),
        (day(van(), [Stop::at(1).named("mill").delivery([-2])]), "mill: its delivery is -2"),
        (day(van(), [Stop::at(1).window(RangeInclusive::new(5, 4))]), "stop 0: its window 5..=4 is empty"),
        (day(van(), [Stop::at(1).lateness_cost(1)]), "but no window"),
        (day(van(), [Stop::at(1).only([1])]), "there is no fleet 1"),
        (shipping(0, 2), "shipment 0: there is no stop 2"),
        (shipping(1, 1), "stop 1 is already an end of a shipment"),
    ] {
        let error = cheapest(&day).0.solver().unwrap_err().to_string();
        assert!(error.starts_with("routes day: ") && error.contains(cause), "{error}");
    }
    let ragged = TravelMatrix::from_rows(&[vec![0, 1], vec![1]]).unwrap_err();
    assert_eq!(ragged.to_string(), "the matrix has 2 rows, but its row 1 has 1 entries");

    let (mut model, routes) = cheapest(&day(van(), [Stop::at(1)]));
    model.post(routes.vehicle_of(1).eq(0));
    assert!(model.solver().unwrap_err().to_string().contains("there is no stop 1"));
}

#[test]
fn a_conflict_names_the_stop_or_the_shortage() {
    let (van, mill) = (|| Fleet::new(2, 0).capacity([5]), || Stop::at(2).named("mill"));
    let at_six = |place| Stop::at(place).window(6..=6);
    for (day, conflict) in [
        (day(van(), [mill().delivery([6])]), "day: no vehicle is large enough to serve mill"),
        (day(van(), [mill().only([])]), "day: no vehicle may serve mill"),
        (day(van(), [mill().window(0..=5)]), "day: no vehicle has the time to serve mill"),
        (day(van().max_distance(11), [mill()]), "day: no vehicle has the range to serve mill"),
        (day(van(), vec![mill().delivery([1]); 500]), "day: the deliveries come to 500, but the vehicles carry 10"),
        (
            day(Fleet::new(1, 0), [at_six(1), Stop::at(2), at_six(3)]),
            "day: the windows and shifts\nday: stop 0 is served\nday: stop 2 is served",
        ),
    ] {
        let mut solver = cheapest(&day).0.solver().unwrap();
        assert_eq!(solver.solve().status, Status::Infeasible, "{conflict}");
        assert_eq!(solver.minimal_conflict().unwrap().conflict.unwrap().to_string(), conflict);
    }
}

#[test]
fn a_stop_that_only_a_detour_reaches_in_time_is_served() {
    let mut day = Dispatch::new(TravelMatrix::from_rows(&[[0, 1, 9], [1, 0, 1], [1, 9, 0]]).unwrap());
    day.fleet(Fleet::new(2, 0).max_distance(3));
    day.stop(Stop::at(2).window(0..=2));
    day.stop(Stop::at(1).prize(0));
    let (model, routes) = cheapest(&day);
    assert_eq!(model.solver().unwrap().solve().solution.unwrap().tours(&routes), [[1, 0]]);
}

#[test]
fn a_day_with_no_end_has_no_last_time() {
    let (mut model, routes) = cheapest(&day(Fleet::new(1, 0), [Stop::at(1).window(0..=9).lateness_cost(1 << 20)]));
    model.post(routes.time_of(0).ge(1_i64 << 40));
    let answer = model.solver().unwrap().solve();
    assert_eq!(
        (answer.status, answer.solution.unwrap().objective()),
        (Status::Complete, Some(8 + (((1 << 40) - 9) << 20)))
    );
}

#[test]
fn a_plan_prints_as_a_timetable_and_draws_as_a_map() {
    let stops = [Stop::at(2).named("<mill>").service(1), Stop::at(1).delivery([2]).window(9..=9), Stop::at(3).prize(0)];
    let mut day = day(Fleet::new(1, 0).named("van").shift(0..=13), stops);
    day.shipment(0, 1, [5]);
    let (model, routes) = cheapest(&day);
    let plan = model.solver().unwrap().solve().solution.unwrap();
    let expected = "\
vehicle 0 (van), distance 12
   0  depot at 0  load 2
   6  <mill>      load 7
   9  stop 1      load 0
  13  depot at 0  load 0
left out: stop 2
";
    assert_eq!(plan.timetable(&routes).unwrap().to_string(), expected);

    let map = plan.map(&routes, |place| (place as f64, 0.0)).unwrap();
    assert!(map.contains("&lt;mill&gt; at 6") && map.contains(r#"points="16,16 496,16 256,16 16,16""#), "{map}");
    assert!(plan.map(&routes, |_| (f64::NAN, 0.0)).unwrap_err().to_string().contains("place 0"));
    assert!(plan.timetable(&cheapest(&day).1).is_err());
}

/// The stops lie on a ring road.
#[test]
fn a_large_day_has_a_plan_before_the_engine_and_takes_a_rule_later() {
    const STOPS: usize = 400;
    let mut day =
        Dispatch::new(TravelMatrix::from_fn(STOPS + 1, |a, b| a.abs_diff(b).min(STOPS + 1 - a.abs_diff(b)) as i64));
    day.fleet(Fleet::new(3, 0).capacity([STOPS as i64 / 2]));
    (1..=STOPS).for_each(|place| _ = day.stop(Stop::at(place).delivery([1])));
    let (model, routes) = cheapest(&day);
    let mut solver = model.solver_with(Options::new().limits(Limits::new().solutions(1))).unwrap();
    let first = solver.solve().solution.unwrap();
    assert_eq!(first.tours(&routes).concat().len(), STOPS);
    let early = solver.statistics().propagators;
    solver.propagate([]).unwrap();
    assert!(solver.statistics().propagators > early);

    solver.post(routes.position_of(100).eq(0)).unwrap();
    let second = solver.solve().solution.unwrap();
    assert!(second.tours(&routes).iter().any(|tour| tour[0] == 100));
}
