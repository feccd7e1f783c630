//! A count on the command line that may be "no limit".

use std::str::FromStr;

/// A count, or -1 for none.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Limit(Option<u64>);

impl Limit {
    pub(crate) const NONE: &str = "-1";

    pub(crate) fn count(self) -> Option<u64> {
        self.0
    }
}

impl FromStr for Limit {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let count = (text != Self::NONE).then(|| text.parse()).transpose();
        count.map(Self).map_err(|error| format!("expected a count, or -1 for no limit: {error}"))
    }
}
