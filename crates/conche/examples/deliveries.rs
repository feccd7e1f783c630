//! Deliveries with time windows. Vans of one size leave a depot, serve each customer within their window, and are back
//! by the evening. Drive as little as possible.

mod data;

use std::ops::{ControlFlow, RangeInclusive};

use conche::{Model, Options};

const CUSTOMERS: usize = 100;
const VANS: usize = 20;
const CAPACITY: i64 = 200;
/// In minutes, as are the distances.
const DAY: i64 = 600;
const UNLOADING: i64 = 10;

struct Place {
    position: [i64; 2],
    demand: i64,
    window: RangeInclusive<i64>,
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut random = data::Random::new()?;
    let mut places = vec![Place { position: [50, 50], demand: 0, window: 0..=DAY }];
    for _ in 0..CUSTOMERS {
        let position = [random.below(101) as i64, random.below(101) as i64];
        let (demand, opens) = (random.within(5..=35), random.within(30..=400));
        places.push(Place { position, demand, window: opens..=opens + random.within(60..=120) });
    }
    let distance = |from: usize, to: usize| {
        let [x, y] = [0, 1].map(|axis| places[from].position[axis] - places[to].position[axis]);
        (x * x + y * y).isqrt()
    };
    let travel = |from: usize, to: usize| distance(from, to) + if from == 0 { 0 } else { UNLOADING };

    let mut model = Model::new();
    let routes = model.routes("next", places.len(), VANS);
    model.route_capacity("load", &routes, CAPACITY, |place| places[place].demand);
    let times = model.route_times("time", &routes, |place| places[place].window.clone(), travel);
    model.minimize(routes.cost(distance));

    let answer = model.solver_with(Options::new().limits(data::limits()?))?.for_each(|plan| {
        if let Some((distance, bound)) = plan.objective().zip(plan.bound()) {
            eprintln!("after {:.1?}: {distance}, and none is below {bound}", plan.time());
        }
        ControlFlow::Continue(())
    });
    let plan = answer.solution.ok_or("no plan was found")?;
    for (van, tour) in plan.tours(&routes).iter().enumerate() {
        let stops: Vec<String> = tour.iter().map(|&place| format!("{place}@{}", plan[times[place]])).collect();
        println!("van {van:2}: {}", stops.join(" "));
    }
    println!("distance {} ({:?})", plan.objective().ok_or("there is no objective")?, answer.status);
    Ok(())
}
