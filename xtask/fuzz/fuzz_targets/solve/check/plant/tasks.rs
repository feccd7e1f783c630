//! The tasks of a case: fixed, elastic, pausing or with options, and each perhaps optional.

use std::ops::Range;
use std::rc::Rc;

use conche::{BoolVar, Calendar, Expr, IntSet, IntVar, Interval, Model};

use super::Choices;

/// A value for each variable of a [`Plant`].
pub(super) type Row = Vec<i64>;
pub(super) type OfRow<T> = Rc<dyn Fn(&[i64]) -> T>;

/// An interval, and when it runs if it is present.
#[derive(Clone)]
pub(super) struct Piece {
    pub(super) interval: Interval,
    pub(super) times: OfRow<Option<Range<i64>>>,
}

pub(super) struct Plant {
    /// The first of them is the switch.
    pub(super) vars: Vec<IntVar>,
    /// What a rule may be conditional on.
    pub(super) switch: BoolVar,
    pub(super) rows: Vec<Row>,
    /// The tasks, or else their options.
    pub(super) pieces: Vec<Piece>,
}

/// Periods after time 0, in any order, which may be empty and may overlap.
pub(super) fn periods(choices: &mut Choices<'_>) -> Vec<Range<i64>> {
    let count = choices.below(4);
    (0..count).map(|_| (1 + choices.below(7) as i64, choices.below(3) as i64)).map(|(at, long)| at..at + long).collect()
}

pub(super) fn is_closed(periods: &[Range<i64>], time: i64) -> bool {
    periods.iter().any(|period| period.contains(&time))
}

fn end_of(start: i64, work: i64, breaks: &[Range<i64>]) -> i64 {
    let open = (start..).filter(|&time| !is_closed(breaks, time));
    open.take(work as usize).last().map_or(start, |last| last + 1)
}

impl Plant {
    pub(super) fn new(model: &mut Model, choices: &mut Choices<'_>) -> Self {
        let switch = model.bool("switch");
        let mut plant = Self { vars: Vec::new(), switch, rows: vec![Vec::new()], pieces: Vec::new() };
        plant.column(switch.var(), &[0, 1]);
        (0..choices.pick(&[3, 3, 3, 2, 2, 1, 0])).for_each(|_| plant.add_task(model, choices));
        plant
    }

    /// Adds a variable to the rows, and gives its place.
    fn column(&mut self, var: IntVar, values: &[i64]) -> usize {
        let rows = self.rows.iter().flat_map(|row| values.iter().map(move |&value| [&row[..], &[value]].concat()));
        self.rows = rows.collect();
        self.vars.push(var);
        self.vars.len() - 1
    }

    fn work(&mut self, model: &mut Model, choices: &mut Choices<'_>, may_vary: bool) -> (Expr, OfRow<i64>) {
        let least = choices.pick(&[1, 2, 0, 3, 1]);
        if !may_vary || !choices.one_in(3) {
            return (least.into(), Rc::new(move |_| least));
        }
        let var = model.int("work", least..=least + 1);
        let place = self.column(var, &[least, least + 1]);
        (var.into(), Rc::new(move |row| row[place]))
    }

    fn add_task(&mut self, model: &mut Model, choices: &mut Choices<'_>) {
        let (count, pauses) = (choices.pick(&[1, 1, 2]), choices.one_in(3));
        let mut starts = vec![if pauses { 0 } else { choices.below(3) as i64 - 1 }];
        (0..choices.pick(&[2, 2, 1, 0])).for_each(|last| starts.push(starts[last] + 1 + choices.below(3) as i64));
        let domain: IntSet = starts.iter().copied().collect();
        let (works, amounts): (Vec<_>, Vec<_>) = (0..count).map(|_| self.work(model, choices, count == 1)).unzip();
        let mut breaks: Vec<_> = (0..count).map(|_| if pauses { periods(choices) } else { Vec::new() }).collect();
        if choices.one_in(2) {
            breaks = vec![breaks[0].clone(); count];
        }
        let calendars: Vec<Calendar> = breaks.iter().map(|periods| Calendar::new(periods.clone())).collect();

        let (mut whole, mut options, mut choice) = match (count, pauses) {
            (1, false) => (model.interval("task", domain, &works[0]), Vec::new(), None),
            (1, true) => (model.pausing_interval("task", domain, &works[0], &calendars[0]), Vec::new(), None),
            _ => {
                let task = match pauses {
                    true => model.pausing_alternatives("task", domain, works.iter().zip(&calendars)),
                    false => model.alternatives("task", domain, &works),
                };
                (task.interval, task.options, Some(task.choice))
            }
        };
        let start = self.column(whole.start(), &starts);
        let choice = choice.take().map(|var| self.column(var, &[0, 1]));
        let chosen = move |row: &[i64]| choice.map_or(0, |place| row[place] as usize);
        self.rows.retain(|row| !is_closed(&breaks[chosen(row)], row[start]));
        let mut presence = None;
        if choices.one_in(3) {
            let is_present = model.bool("present");
            presence = Some(self.column(is_present.var(), &[0, 1]));
            whole = whole.only_if(is_present);
            options = options.into_iter().map(|option| option.only_if(is_present)).collect();
        }

        let times: OfRow<Option<Range<i64>>> = Rc::new(move |row| {
            let end = end_of(row[start], amounts[chosen(row)](row), &breaks[chosen(row)]);
            presence.is_none_or(|place| row[place] == 1).then_some(row[start]..end)
        });
        if options.is_empty() || choices.one_in(4) {
            return self.pieces.push(Piece { interval: whole, times });
        }
        for (place, interval) in options.into_iter().enumerate() {
            let times = Rc::clone(&times);
            self.pieces
                .push(Piece { interval, times: Rc::new(move |row| times(row).filter(|_| chosen(row) == place)) });
        }
    }
}
