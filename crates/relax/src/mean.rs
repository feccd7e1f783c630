//! The running mean that pseudo-costs are kept as.

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Mean {
    sum: f64,
    count: f64,
}

impl Mean {
    pub(crate) fn add(&mut self, value: f64) {
        (self.sum, self.count) = (self.sum + value, self.count + 1.0);
    }

    pub(crate) fn or(self, fallback: f64) -> f64 {
        if self.count > 0.0 { self.sum / self.count } else { fallback }
    }
}
