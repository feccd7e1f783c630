//! The operations of a formula: for each its image, where it is defined, and its preimage.

use conche_domain::RealInterval;

const NON_NEGATIVE: RealInterval = RealInterval::new(0.0, f64::INFINITY);

/// A function of one real `x`, or of two, `x` and `y`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Operation {
    /// `x + y`
    Add,
    /// `x - y`
    Sub,
    /// `x * y`
    Mul,
    /// `x / y`, where `y` is not 0.
    Div,
    /// The lesser of `x` and `y`.
    Min,
    /// The greater of `x` and `y`.
    Max,
    /// `x` to the power `y`. A negative `x` needs an integer `y`, and 0 a `y` that is not negative.
    Pow,
    /// `-x`
    Neg,
    /// The absolute value.
    Abs,
    /// The square root.
    Sqrt,
    /// The exponential.
    Exp,
    /// The natural logarithm.
    Ln,
    /// The logarithm to base 2.
    Log2,
    /// The logarithm to base 10.
    Log10,
    /// The sine.
    Sin,
    /// The cosine.
    Cos,
    /// The tangent.
    Tan,
    /// The arcsine.
    Asin,
    /// The arccosine.
    Acos,
    /// The arctangent.
    Atan,
    /// The hyperbolic sine.
    Sinh,
    /// The hyperbolic cosine.
    Cosh,
    /// The hyperbolic tangent.
    Tanh,
    /// The inverse hyperbolic sine.
    Asinh,
    /// The inverse hyperbolic cosine.
    Acosh,
    /// The inverse hyperbolic tangent.
    Atanh,
}

// A function of one argument ignores `y`.
impl Operation {
    /// Whether it takes two arguments.
    pub fn is_binary(self) -> bool {
        matches!(self, Self::Add | Self::Sub | Self::Mul | Self::Div | Self::Min | Self::Max | Self::Pow)
    }

    /// An enclosure of its values over `x` and `y`.
    pub fn image(self, x: RealInterval, y: RealInterval) -> RealInterval {
        match self {
            Self::Add => x + y,
            Self::Sub => x - y,
            Self::Mul => x * y,
            Self::Div => x / y,
            Self::Min => x.min(y),
            Self::Max => x.max(y),
            Self::Pow => x.pow(y),
            Self::Neg => -x,
            Self::Abs => x.abs(),
            Self::Sqrt => x.sqrt(),
            Self::Exp => x.exp(),
            Self::Ln => x.ln(),
            Self::Log2 => x.log2(),
            Self::Log10 => x.log10(),
            Self::Sin => x.sin(),
            Self::Cos => x.cos(),
            Self::Tan => x.tan(),
            Self::Asin => x.asin(),
            Self::Acos => x.acos(),
            Self::Atan => x.atan(),
            Self::Sinh => x.sinh(),
            Self::Cosh => x.cosh(),
            Self::Tanh => x.tanh(),
            Self::Asinh => x.asinh(),
            Self::Acosh => x.acosh(),
            Self::Atanh => x.atanh(),
        }
    }

    /// Whether it is sure to be defined all over `x` and `y`, whose image is `image`.
    pub fn is_total(self, x: RealInterval, y: RealInterval, image: RealInterval) -> bool {
        match self {
            Self::Div => !y.contains(0.0),
            Self::Pow => {
                let is_whole = y.lower() == y.upper() && y.lower().fract() == 0.0;
                (x.lower() >= 0.0 || is_whole) && (y.lower() >= 0.0 || !x.contains(0.0))
            }
            Self::Sqrt => x.lower() >= 0.0,
            Self::Ln | Self::Log2 | Self::Log10 => x.lower() > 0.0,
            Self::Tan => image != RealInterval::ENTIRE,
            Self::Asin | Self::Acos => x.abs().upper() <= 1.0,
            Self::Acosh => x.lower() >= 1.0,
            Self::Atanh => x.abs().upper() < 1.0,
            _ => true,
        }
    }

    /// Intervals that hold the members of `x` and `y` that can give a result in `z`, which is within their image.
    pub(super) fn preimage(self, x: RealInterval, y: RealInterval, z: RealInterval) -> (RealInterval, RealInterval) {
        let x = match self {
            Self::Add => return (z - y, z - x),
            Self::Sub => return (z + y, x - z),
            Self::Mul => return (x.mul_preimage(y, z), y.mul_preimage(x, z)),
            Self::Div => return (z * y, y.mul_preimage(z, x)),
            Self::Min => return (-below_maximum(-y, -z), -below_maximum(-x, -z)),
            Self::Max => return (below_maximum(y, z), below_maximum(x, z)),
            Self::Pow => return power_preimage(x, y, z),
            Self::Neg => -z,
            Self::Abs => x.abs_preimage(z),
            Self::Sqrt => z.square(),
            Self::Exp => z.ln(),
            Self::Ln => z.exp(),
            Self::Log2 => RealInterval::point(2.0).pow(z),
            Self::Log10 => RealInterval::point(10.0).pow(z),
            Self::Sin => x.sin_preimage(z),
            Self::Cos => x.cos_preimage(z),
            Self::Tan => x.tan_preimage(z),
            Self::Asin => z.sin(),
            Self::Acos => z.cos(),
            Self::Atan => z.tan(),
            Self::Sinh => z.asinh(),
            Self::Cosh => x.cosh_preimage(z),
            Self::Tanh => z.atanh(),
            Self::Asinh => z.sinh(),
            Self::Acosh => z.cosh(),
            Self::Atanh => z.tanh(),
        };
        (x, y)
    }
}

/// What one argument of a maximum can be, given the other.
fn below_maximum(other: RealInterval, maximum: RealInterval) -> RealInterval {
    if other.upper() < maximum.lower() { maximum } else { RealInterval::new(f64::NEG_INFINITY, maximum.upper()) }
}

fn power_preimage(x: RealInterval, y: RealInterval, z: RealInterval) -> (RealInterval, RealInterval) {
    let degree = y.lower() as i32;
    if y == RealInterval::point(degree.into()) {
        return (x.powi_preimage(degree, z), y);
    }
    let has_no_integer = y.lower().ceil() > y.upper();
    let x = if has_no_integer { x.intersection(NON_NEGATIVE) } else { x };
    if x.lower() < 0.0 {
        return (x, y);
    }
    let base = if y.contains(0.0) { x } else { z.intersection(NON_NEGATIVE).pow(RealInterval::point(1.0) / y) };
    (base, if x.lower() > 0.0 { y.mul_preimage(x.ln(), z.ln()) } else { y })
}
