//! The live line that a long solve shows on a terminal.

use std::fmt;
use std::io::{self, IsTerminal, Write};
use std::time::{Duration, Instant};

use conche::Solution;

const FIRST_SHOWN: Duration = Duration::from_secs(1);
const REFRESH: Duration = Duration::from_millis(200);
const ERASE: &str = "\r\x1b[K";

/// A value of the objective.
#[derive(Clone, Copy)]
pub(crate) enum Value {
    Int(i64),
    Real(f64),
}

impl Value {
    pub(crate) fn of(solution: &Solution) -> Option<Self> {
        solution.real_objective().map(Self::Real).or(solution.objective().map(Self::Int))
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Int(value) => write!(f, "{value}"),
            // Ten digits are all that the gap of a real leaves.
            Self::Real(value) => write!(f, "{:?}", format!("{value:.9e}").parse().unwrap_or(value)),
        }
    }
}

/// What is known of the search. Several threads give only the best value.
pub(crate) struct Progress {
    start: Instant,
    next_draw: Duration,
    is_shown: bool,
    pub(crate) nodes: Option<u64>,
    pub(crate) best: Option<Value>,
    pub(crate) bound: Option<Value>,
}

impl Progress {
    /// A line, if standard error is a terminal that can erase one.
    pub(crate) fn on_terminal(start: Instant) -> Option<Self> {
        // Of the consoles that do not name themselves, only the old one of Windows prints escape codes as text.
        let is_modern = !cfg!(windows) || std::env::var_os("WT_SESSION").is_some();
        let can_show = io::stderr().is_terminal() && std::env::var_os("TERM").map_or(is_modern, |name| name != "dumb");
        can_show.then_some(Self {
            start,
            next_draw: FIRST_SHOWN,
            is_shown: false,
            nodes: None,
            best: None,
            bound: None,
        })
    }

    pub(crate) fn draw(&mut self) {
        let elapsed = self.start.elapsed();
        if elapsed >= self.next_draw {
            let nodes = self.nodes.map(|nodes| format!("  {nodes} nodes"));
            let (best, bound) =
                (self.best.map(|best| format!("  best {best}")), self.bound.map(|bound| format!("  bound {bound}")));
            let fields: String = [nodes, best, bound].into_iter().flatten().collect();
            let _ = write!(io::stderr(), "{ERASE}{:.1} s{fields}", elapsed.as_secs_f64());
            (self.next_draw, self.is_shown) = (elapsed + REFRESH, true);
        }
    }

    /// Takes the line away for a while, since something else is about to be printed.
    pub(crate) fn erase(&mut self) {
        if std::mem::take(&mut self.is_shown) {
            let _ = write!(io::stderr(), "{ERASE}");
        }
        self.next_draw = self.next_draw.max(self.start.elapsed() + REFRESH);
    }
}
