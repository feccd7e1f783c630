//! A variable of the scaled problem: a column, or the slack of a row. The method treats both alike.

/// By how much a variable may violate a bound.
pub(crate) const PRIMAL_TOLERANCE: f64 = 1e-7;
/// By how much a reduced cost may have the wrong sign.
pub(crate) const DUAL_TOLERANCE: f64 = 1e-7;
/// A bound this far out is infinite, and any other number this large is refused. Products then never overflow.
pub(crate) const HUGE: f64 = 1e30;

/// Where a variable stands.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Place {
    Basic,
    Lower,
    Upper,
    /// At bounds that are equal.
    #[default]
    Fixed,
    /// At zero, with no bounds and no reduced cost.
    Free,
    /// At a stand-in for an infinite lower bound.
    ArtificialLower,
    /// At a stand-in for an infinite upper bound.
    ArtificialUpper,
}

impl Place {
    /// The way in which a nonbasic variable can move from here. Zero means both ways, or neither.
    pub(crate) fn direction(self) -> f32 {
        match self {
            Self::Lower | Self::ArtificialLower => 1.0,
            Self::Upper | Self::ArtificialUpper => -1.0,
            Self::Basic | Self::Fixed | Self::Free => 0.0,
        }
    }

    pub(crate) fn is_artificial(self) -> bool {
        matches!(self, Self::ArtificialLower | Self::ArtificialUpper)
    }

    /// Whether a variable here could enter the basis.
    pub(crate) fn is_priced(self) -> bool {
        !matches!(self, Self::Basic | Self::Fixed)
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Variable {
    pub lower: f64,
    pub upper: f64,
    pub value: f64,
    pub cost: f64,
    /// The user's value is `scale * value`. It is a power of two.
    pub scale: f64,
    pub tolerance: f64,
    /// Where its unscaled value is published: one more than the column's number, or zero for any slack.
    pub output: u32,
    /// Its position in the basis, if it is basic.
    pub position: u32,
    pub place: Place,
    /// Whether it is in the list of variables whose bounds have changed.
    pub is_changed: bool,
    /// Whether its cost, or for a slack a coefficient of its row, was refused.
    pub is_corrupt: bool,
}

impl Variable {
    /// Changes the scale, and nothing that the user sees.
    pub(crate) fn set_scale(&mut self, scale: f64) {
        let factor = self.scale / scale;
        (self.lower, self.upper, self.value) = (self.lower * factor, self.upper * factor, self.value * factor);
        self.cost /= factor;
        self.scale = scale;
        // The user's own units should see the tolerance too, as far as precision allows.
        self.tolerance = PRIMAL_TOLERANCE * (1.0 / scale).clamp(0.01, 1.0);
    }

    /// The distance to the bound that it violates, or zero within the tolerance.
    #[inline]
    pub(crate) fn violation(&self) -> f64 {
        let (below, above) = (self.lower - self.value, self.value - self.upper);
        let violation = if below > above { below } else { above };
        if violation > self.tolerance + 1e-14 * self.value.abs() { violation } else { 0.0 }
    }

    /// Whether its data is no number, or too large to compute with.
    pub(crate) fn is_invalid(&self) -> bool {
        self.is_corrupt || !(self.lower * self.scale < HUGE && self.upper * self.scale > -HUGE)
    }

    pub(crate) fn has_crossed_bounds(&self) -> bool {
        self.lower > self.upper
    }
}

/// A dual value or a reduced cost, under both of the cost vectors that the solver follows.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Dual {
    /// Under the perturbed costs, which choose the pivots.
    pub working: f64,
    /// Under the user's costs, which decide every answer.
    pub actual: f64,
}

impl Dual {
    #[inline]
    pub(crate) fn add(&mut self, other: Self, factor: f64) {
        self.working += other.working * factor;
        self.actual += other.actual * factor;
    }
}

/// What a pivot reads of each priced variable. It stands apart from [`Variable`], so that more of them fit the cache.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Price {
    /// Out of date unless the variable is priced.
    pub reduced_cost: Dual,
    /// See [`Place::direction`].
    pub direction: f32,
    /// Whether it is in the list of variables that may be dual infeasible.
    pub is_suspect: bool,
}

impl Price {
    /// The rate at which the true objective falls if the variable leaves its place.
    #[inline]
    pub(crate) fn gain(&self) -> f64 {
        let actual = self.reduced_cost.actual;
        if self.direction == 0.0 { actual.abs() } else { -f64::from(self.direction) * actual }
    }
}
