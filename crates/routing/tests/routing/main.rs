//! The search and the bounds without an engine, against exact methods and planted optima.

mod dispatch;
mod flat;
