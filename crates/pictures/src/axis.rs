//! Linear axes with round ticks.

/// A value that is off the scale is drawn this part of an axis beyond its end.
const OVERHANG: f64 = 0.02;

/// A linear map from values to pixels.
#[derive(Clone, Copy)]
pub(crate) struct Axis {
    least: f64,
    greatest: f64,
    pixels: (f64, f64),
}

impl Axis {
    /// The axis that puts `least` at the first of `pixels`, and `greatest` at the second.
    pub(crate) fn new(least: f64, greatest: f64, pixels: (f64, f64)) -> Self {
        let greatest = if greatest > least { greatest } else { least + 1.0_f64.max(least.abs() / 1e6) };
        Self { least, greatest, pixels }
    }

    /// The pixel of `value`, or one just beyond the nearer end if it lies outside.
    pub(crate) fn place(self, value: f64) -> f64 {
        // Halves, since the difference of two finite values may not be finite.
        let fraction = (value / 2.0 - self.least / 2.0) / (self.greatest / 2.0 - self.least / 2.0);
        let (start, end) = self.pixels;
        start + fraction.clamp(-OVERHANG, 1.0 + OVERHANG) * (end - start)
    }

    /// Round values that are at least `finest` apart and cut the axis into at most `parts`, each with its text.
    pub(crate) fn ticks(self, finest: f64, parts: u32) -> Vec<(f64, String)> {
        let magnitude = self.least.abs().max(self.greatest.abs());
        let wanted = self.greatest / f64::from(parts) - self.least / f64::from(parts);
        // A float could not tell closer ticks apart.
        let wanted = wanted.max(finest).max(magnitude * 1e-15);
        let power = 10_f64.powf(wanted.log10().floor());
        let step = [1.0, 2.0, 5.0].into_iter().find(|factor| factor * power >= wanted).unwrap_or(10.0) * power;
        let decimals = (-step.log10()).ceil().max(0.0) as usize;
        let digits = (magnitude.log10().floor() - step.log10().floor()).max(0.0) as usize;
        let is_long = magnitude >= 1e15 || decimals > 8;
        let text = |value: f64| if is_long { format!("{value:.digits$e}") } else { format!("{value:.decimals$}") };
        // Adding 0 turns -0 into 0.
        let values = (0..=parts).map(|count| ((self.least / step).ceil() + f64::from(count)) * step + 0.0);
        values.filter(|&value| value <= self.greatest).map(|value| (value, text(value))).collect()
    }
}
