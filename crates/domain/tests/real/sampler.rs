//! Random floats and intervals that favour the hard places.

use std::f64::consts::FRAC_PI_2;

use conche_domain::RealInterval;
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

const EDGES: [f64; 10] = [0.0, 0.5, 1.0, 2.0, f64::MIN_POSITIVE, 1e-290, 1e-160, 709.78, 1e15, f64::MAX];

pub(crate) struct Sampler(Xoshiro256PlusPlus);

impl Sampler {
    pub(crate) fn new() -> Self {
        Self(Xoshiro256PlusPlus::seed_from_u64(0))
    }

    fn float(&mut self) -> f64 {
        let random = &mut self.0;
        let magnitude = match random.random_range(0..7) {
            0 => *EDGES.choose(random).unwrap(),
            1 => f64::from_bits(random.random_range(0..f64::MAX.to_bits())),
            2 => f64::from(random.random_range(0..12)),
            3 => f64::from(random.random_range(0..12)) * FRAC_PI_2,
            4 => (random.random::<u64>() >> random.random_range(10..64)) as f64 * FRAC_PI_2,
            5 => random.random(),
            _ => random.random_range(0.0..10.0),
        };
        let nudged = *[magnitude.next_down(), magnitude, magnitude, magnitude.next_up()].choose(random).unwrap();
        nudged.min(f64::MAX) * if random.random() { 1.0 } else { -1.0 }
    }

    fn reach(&mut self) -> f64 {
        *[0.0, 0.0, self.0.random(), self.float().abs(), f64::INFINITY].choose(&mut self.0).unwrap()
    }

    /// An interval that holds all of `core`.
    pub(crate) fn around(&mut self, core: RealInterval) -> RealInterval {
        RealInterval::new(core.lower() - self.reach(), core.upper() + self.reach())
    }

    /// A float, and an interval that holds it.
    pub(crate) fn member(&mut self) -> (f64, RealInterval) {
        let x = self.float();
        (x, self.around(RealInterval::point(x)))
    }
}
