//! What a part has found, as it is stored. A change here is a change of the format.

use serde::{Deserialize, Serialize};

/// The line that follows a result's solutions.
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Record {
    /// The checksum of the job's manifest.
    pub(super) job: String,
    pub(super) part: usize,
    /// Whether it is proved that the part has nothing more to add to the answer.
    pub(super) complete: bool,
    pub(super) objective: Option<i64>,
}

pub(super) struct PartResult {
    /// As a FlatZinc solver prints them.
    pub(super) solutions: String,
    pub(super) record: Record,
}

impl PartResult {
    pub(super) fn parse(mut body: String) -> Option<Self> {
        let last_line = body.strip_suffix('\n')?.rfind('\n').map_or(0, |end| end + 1);
        let record = serde_json::from_str(&body[last_line..]).ok()?;
        body.truncate(last_line);
        Some(Self { solutions: body, record })
    }
}
