//! The numbers of the searches on schedules.

/// How the searches spend their effort. The defaults suit runs of a few seconds to a few minutes.
///
/// No search knows when it will be stopped. So each works in rounds, and each round is longer than the last.
#[derive(Clone, Copy, Debug, PartialEq, smart_default::SmartDefault)]
#[non_exhaustive]
pub struct Tuning {
    /// Dispatch rules are varied until so many in a row have gained nothing. With one goal, a tenth as many will do.
    #[default(200)]
    pub idle_rules: usize,

    /// The first cooling of the annealing tries so many changes for each task. Each later one tries twice as many.
    #[default(20)]
    pub first_cooling: u64,
    /// A cooling goes from the first of these to the second, in units of what it costs to delay a typical task by a
    /// typical length.
    #[default((0.1, 0.02))]
    pub temperatures: (f64, f64),
    /// A change is given up when its partial plan costs so many units more than the temperature allows.
    #[default(1.0)]
    pub patience: f64,
    /// A violation first costs so many units. That is multiplied by 4 after each cooling that ends with one.
    #[default(10.0)]
    pub first_price: f64,
    /// With greatest lags, the temperature stays at this.
    #[default(0.05)]
    pub temperature_with_lags: f64,

    /// How the genetic search on lists breeds.
    #[default(Breeding { first_size: 12, generations: 400, spacing: 0.4 })]
    pub lists: Breeding,
    /// It moves at most so many tasks of a child, by at most so many typical lengths.
    #[default((2, 8.0))]
    pub mutation: (usize, f64),

    /// How the walks of tabu search breed.
    #[default(Breeding { first_size: 2, generations: 10, spacing: 0.3 })]
    pub walks: Breeding,
    /// A walk ends after so many steps for each task that find nothing better.
    #[default(20)]
    pub idle_steps: u64,
    /// An order that a move has reversed stays so for between so many steps.
    #[default((7, 15))]
    pub tenure: (u32, u32),
    /// A mode that a move has left stays barred for so many times as long.
    #[default(2.5)]
    pub tenure_of_modes: f64,
    /// A move on one machine passes at most so many tasks.
    #[default(40)]
    pub reach: usize,
    /// A move to another machine counts as so much worse for each unit of work that it adds. That tells apart the many
    /// moves which leave the goal as it is.
    #[default(0.7)]
    pub thrift: f64,
}

/// The rounds of a population. Each has twice as many members as the last.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Breeding {
    /// The members of the first round.
    pub first_size: usize,
    /// A round has so many children for each member.
    pub generations: usize,
    /// At first, members must be apart by this part of their mean distance. That falls to 0 by the end of the round.
    pub spacing: f64,
}
