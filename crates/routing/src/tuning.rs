//! The numbers of the search on routes.

/// How the search by ruin and recreate spends its effort. The defaults suit runs of a few seconds to a few minutes.
#[derive(Clone, Copy, Debug, PartialEq, smart_default::SmartDefault)]
#[non_exhaustive]
pub struct Tuning {
    /// The mean number of stops that a ruin removes.
    #[default(8.0)]
    pub mean_removed: f64,
    /// The most that it removes from one route.
    #[default(10.0)]
    pub longest_string: f64,
    /// A ruin looks for routes among so many neighbours of its first stop.
    #[default(100)]
    pub ruin_neighbors: usize,
    /// An insertion first tries the routes of so many.
    #[default(20)]
    pub insertion_neighbors: usize,
    /// The chance that an insertion overlooks a place.
    #[default(0.01)]
    pub blink: f64,
    /// An insertion puts at most so many places to the side constraints.
    #[default(8)]
    pub side_trials: usize,
    /// The chance that a ruin first makes two routes trade their tails.
    #[default(0.25)]
    pub tail_trade: f64,
    /// The chance that it gives a route to another kind of vehicle.
    #[default(0.2)]
    pub vehicle_change: f64,
    /// The chance that it empties a whole route.
    #[default(0.01)]
    pub route_removal: f64,
    /// The chance that the first stop to be inserted again opens a vehicle. No stop would do that by itself, where only
    /// several together make a route worth it.
    #[default(0.05)]
    pub opening: f64,
    /// The chance that optional stops are inserted whatever they cost, and only then weighed against their prizes.
    #[default(0.3)]
    pub forcing: f64,
    /// The iterations of the first cooling, for each stop.
    #[default(50.0)]
    pub first_cooling: f64,
    /// Each later cooling is so many times longer.
    #[default(1.7)]
    pub slowing: f64,
    /// The first temperature of a cooling, as a part of the mean cost of a leg between two stops.
    #[default(1.5)]
    pub hottest: f64,
    /// The last, likewise.
    #[default(0.02)]
    pub coldest: f64,
    /// The part of the time for which the plan is to keep each limit. The price of a limit adapts to that.
    #[default(0.35)]
    pub feasible_share: f64,
    /// A price changes by at most this factor, once in so many iterations.
    #[default((1.1, 100))]
    pub price_step: (f64, u32),
}
