//! How hard a constraint prunes.

/// How hard a constraint prunes, where it has a choice. One that lacks the strength asked for takes the nearest.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Strength {
    /// What measures best for the constraint.
    #[default]
    Auto,
    /// It reacts to fixed variables.
    Value,
    /// It reasons on bounds.
    Bounds,
    /// It removes every value that has no support.
    Domain,
}
