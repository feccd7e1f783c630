//! Comparing the runs of two solvers: by speed, and by the points of the MiniZinc Challenge.

use super::solvers::Run;

/// Below this many seconds, a time is the noise of starting a process.
pub(super) const SHORTEST: f64 = 0.01;
/// No points are won on less time than this.
const SHORTEST_SCORED: f64 = 1.0;

/// The geometric mean of their time over ours, where either finished. An unfinished run counts as the limit.
pub(super) fn speed(pairs: impl Iterator<Item = (Option<f64>, Option<f64>)>, limit: f64) -> f64 {
    let cost = |seconds: Option<f64>| seconds.unwrap_or(limit).max(SHORTEST);
    let logs: Vec<f64> = pairs
        .filter(|pair| pair.0.or(pair.1).is_some())
        .map(|(ours, theirs)| (cost(theirs) / cost(ours)).ln())
        .collect();
    (logs.iter().sum::<f64>() / logs.len().max(1) as f64).exp()
}

/// The better answer takes the point. Two proofs split it by their times, and two equal values evenly.
fn points(ours: &Run, theirs: &Run) -> f64 {
    match (ours.seconds_to_finish(), theirs.seconds_to_finish(), ours.cost(), theirs.cost()) {
        (Some(own), Some(other), ..) => {
            other.max(SHORTEST_SCORED) / (own.max(SHORTEST_SCORED) + other.max(SHORTEST_SCORED))
        }
        (Some(_), None, ..) | (None, None, Some(_), None) => 1.0,
        (None, None, Some(own), Some(other)) if own == other => 0.5,
        (None, None, Some(own), Some(other)) if own < other => 1.0,
        _ => 0.0,
    }
}

/// Our part of the points that the two solvers win against each other.
pub(super) fn share(ours: &[Run], theirs: &[Run]) -> f64 {
    let total = |a: &[Run], b: &[Run]| a.iter().zip(b).map(|(a, b)| points(a, b)).sum::<f64>();
    let (won, lost) = (total(ours, theirs), total(theirs, ours));
    if won + lost > 0.0 { won / (won + lost) } else { 0.5 }
}

#[cfg(test)]
mod tests {
    use super::{Run, share, speed};

    #[test]
    fn speed_is_a_geometric_mean_over_what_either_finished() {
        let pairs = [(Some(1.0), Some(2.0)), (Some(2.5), None), (None, None)];
        assert!((speed(pairs.into_iter(), 20.0) - 4.0).abs() < 1e-9);
    }

    #[test]
    fn points_go_to_the_better_answer_and_then_to_the_faster() {
        let finished = |seconds| Run::Finished { seconds, objective: None };
        let stopped =
            |value: Option<&str>, is_maximized| Run::Stopped { objective: value.map(Into::into), is_maximized };
        let cases = [
            (finished(0.1), finished(3.0), 0.75),
            (finished(19.0), stopped(Some("1"), false), 1.0),
            (stopped(Some("7"), false), stopped(Some("10"), false), 1.0),
            (stopped(Some("7"), true), stopped(Some("10"), true), 0.0),
            (stopped(Some("7"), true), stopped(Some("7"), true), 0.5),
            (stopped(None, false), stopped(Some("7"), false), 0.0),
        ];
        for (ours, theirs, expected) in cases {
            assert_eq!(share(&[ours], &[theirs]), expected);
        }
    }
}
