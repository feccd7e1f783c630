//! A delivery day. Vans and cargo bikes bring parcels to shops, take some from shop to shop, and obey two rules of the
//! firm's own. It prints the timetable, and writes the map to `delivery_day.svg` in the temporary folder.

mod data;

use conche::{Dispatch, Fleet, Model, Options, Stop, TravelMatrix};

const SHOPS: usize = 60;
/// Times are in minutes from midnight, lengths in hundreds of metres, and costs in cents.
const HOUR: i64 = 60;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut random = data::Random::new()?;
    // The warehouse is at the edge of town, and the bikes' hub in its middle.
    let (warehouse, hub) = (0, 1);
    let mut points = vec![[0, 60], [60, 60]];
    points.extend((0..SHOPS).map(|_| [random.within(0..=120), random.within(0..=120)]));
    let length =
        |from: usize, to: usize| (points[from][0] - points[to][0]).abs() + (points[from][1] - points[to][1]).abs();
    let minutes = |speed: i64| TravelMatrix::from_fn(points.len(), |from, to| length(from, to) / speed);

    // A load is a weight and a number of parcels.
    let mut day = Dispatch::new(TravelMatrix::from_fn(points.len(), length)).durations(minutes(5));
    let van = Fleet::new(4, warehouse).named("van").capacity([600, 80]).shift(7 * HOUR..=18 * HOUR);
    let vans = day.fleet(van.max_duration(8 * HOUR).fixed_cost(6000).distance_cost(4).duration_cost(30));
    let bike = Fleet::new(3, hub).named("bike").capacity([80, 20]).shift(8 * HOUR..=16 * HOUR).open();
    day.fleet(bike.durations(minutes(3)).max_distance(400).fixed_cost(500).duration_cost(25));
    for shop in 0..SHOPS {
        let (weight, opens) = (random.within(2..=40), random.within(8..=13) * HOUR);
        let stop = Stop::at(2 + shop).named(&format!("shop {shop}")).delivery([weight, 1 + weight / 10]).service(8);
        day.stop(match random.below(6) {
            0 => stop.window(9 * HOUR..=12 * HOUR).window(14 * HOUR..=17 * HOUR),
            1 => stop.window(opens..=opens + HOUR).lateness_cost(50),
            2 => stop.prize(400),
            3 => stop.pickup([25, 2]).only([vans]),
            _ => stop.window(opens..=opens + 3 * HOUR),
        });
    }
    for parcel in 0..4 {
        let mut end = |what| Stop::at(2 + random.below(SHOPS)).named(&format!("{what} parcel {parcel}")).service(3);
        let (pickup, delivery) = (day.stop(end("fetch")), day.stop(end("drop")));
        day.shipment(pickup, delivery, [10, 1]);
    }
    let [bank, rival] = [10, 11].map(|place| day.stop(Stop::at(place).named("sealed tender").service(5)));
    let [piano, helper] = ["piano", "help with the piano"].map(|name| day.stop(Stop::at(20).named(name).service(20)));

    let mut model = Model::new();
    let routes = model.dispatch("day", &day);
    model.post_named("tenders travel apart", routes.vehicle_of(bank).ne(routes.vehicle_of(rival)));
    model.post_named("the piano takes two", routes.time_of(piano).eq(routes.time_of(helper)));
    model.minimize(routes.total_cost());

    let answer = model.solver_with(Options::new().limits(data::limits()?))?.solve();
    let plan = answer.solution.ok_or("no plan was found")?;
    print!("{}", plan.timetable(&routes)?);
    let map = plan.map(&routes, |place| (points[place][0] as f64, points[place][1] as f64))?;
    std::fs::write(std::env::temp_dir().join("delivery_day.svg"), map)?;
    println!("cost {} ({:?})", plan.objective().ok_or("there is no objective")?, answer.status);
    Ok(())
}
