//! The running mean that pseudo-costs are kept as.

/// The mean of the values so far.
#[derive(Clone, Copy, Debug, Default)]
pub struct Mean {
    sum: f64,
    count: f64,
}

impl Mean {
    /// Takes in one more value.
    pub fn add(&mut self, value: f64) {
        self.sum += value;
        self.count += 1.0;
    }

    /// The mean, or `fallback` while there is no value.
    pub fn or(self, fallback: f64) -> f64 {
        if self.count > 0.0 { self.sum / self.count } else { fallback }
    }
}
