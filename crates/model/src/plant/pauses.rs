//! Intervals that pause over breaks.

use conche_domain::{IntSet, MAX_VALUE};

use crate::constraints::{Task, avoid};
use crate::formula::Operator;
use crate::{Alternatives, BadArgument, Calendar, Expr, IntVar, Interval, Model, Subject};

impl Model {
    /// Makes an interval that takes `work` of open time. It starts at one of `starts` that is in none of the `breaks`,
    /// and pauses over those that it meets. Its length includes them, so it keeps its resources meanwhile.
    #[track_caller]
    pub fn pausing_interval(
        &mut self,
        name: &str,
        starts: impl Into<IntSet>,
        work: impl Into<Expr>,
        breaks: &Calendar,
    ) -> Interval {
        self.pausing_alternatives(name, starts, [(work, breaks)]).interval
    }

    /// Like [`alternatives`](Self::alternatives), where each option has its work and the breaks that it
    /// [pauses](Self::pausing_interval) over.
    #[track_caller]
    pub fn pausing_alternatives<'a, W: Into<Expr>>(
        &mut self,
        name: &str,
        starts: impl Into<IntSet>,
        options: impl IntoIterator<Item = (W, &'a Calendar)>,
    ) -> Alternatives {
        let options: Vec<(Expr, &Calendar)> = options.into_iter().map(|(work, breaks)| (work.into(), breaks)).collect();
        let is_alike = options.windows(2).all(|pair| pair[0].1 == pair[1].1);
        let distinct = &options[..if is_alike { options.len().min(1) } else { options.len() }];
        let open = distinct.iter().map(|option| open_times(option.1)).reduce(|a, b| a.union(&b));
        let (given, is_endless) = (starts.into(), |end: i64| end.unsigned_abs() > MAX_VALUE as u64);
        let mut starts = open.map_or_else(|| given.clone(), |open| given.intersection(&open));
        if distinct.iter().flat_map(|option| option.1.periods()).any(|it| is_endless(it.start) || is_endless(it.end)) {
            self.refuse(Subject::Interval(name.into()), BadArgument::EndlessBreak);
            starts = given;
        } else if starts.is_empty() && !given.is_empty() {
            self.refuse(Subject::Interval(name.into()), BadArgument::AllStartsInBreaks);
        }

        let start = self.int(name, starts);
        let mut lengths = Vec::new();
        for (work, breaks) in &options {
            let work = self.length(name, work.clone());
            let length = elapsed(start, work, breaks);
            lengths.push(self.length(name, length));
        }
        let task = self.choose_among(name, start, lengths);
        if !is_alike {
            for (option, (_, breaks)) in task.options.iter().zip(&options) {
                self.add_definition(name, avoid([Task::new(start, 1).only_if(option.presence())], breaks));
            }
        }
        task
    }
}

fn open_times(calendar: &Calendar) -> IntSet {
    IntSet::from_ranges(calendar.periods().iter().map(|period| (period.start, period.end - 1))).complement()
}

fn elapsed(start: IntVar, work: Expr, breaks: &Calendar) -> Expr {
    if breaks.periods().is_empty() { work } else { Operator::Elapsed(breaks.clone()).apply(vec![start.into(), work]) }
}
