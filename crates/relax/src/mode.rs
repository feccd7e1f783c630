//! The choice of when a relaxation is used.

/// When the linear relaxation is used.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum LpMode {
    /// As far as it pays.
    #[default]
    Auto,
    /// Never.
    Off,
    /// At every node, whatever it costs. That is for study and for tests.
    Always,
}
