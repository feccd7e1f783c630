//! Declaring intervals, and tasks that can be done in several ways.

use conche_domain::IntSet;

use crate::expressions::element;
use crate::{BadArgument, BoolVar, Expr, IntVar, Interval, Model, Subject};

/// A task that is done in exactly one of several ways, such as on one of several machines.
#[derive(Clone, Debug)]
#[non_exhaustive]
#[must_use]
pub struct Alternatives {
    /// The task, whichever way it is done. Precedences belong on this.
    pub interval: Interval,
    /// The place of the chosen option.
    pub choice: IntVar,
    /// An interval for each way, with the same start, which is present if it is chosen. Resources take these.
    pub options: Vec<Interval>,
}

impl Alternatives {
    /// The same task, but done only when `condition` is true too. Otherwise none of its options is present.
    pub fn only_if(self, condition: BoolVar) -> Self {
        let options = self.options.into_iter().map(|option| option.only_if(condition)).collect();
        Self { interval: self.interval.only_if(condition), options, ..self }
    }
}

impl Model {
    /// Makes an interval that starts at one of `starts`. Its length is a constant, a variable or any expression, and is
    /// at least 0. The start variable gets the `name`.
    #[track_caller]
    pub fn interval(&mut self, name: &str, starts: impl Into<IntSet>, length: impl Into<Expr>) -> Interval {
        let length = self.length(name, length.into());
        Interval::new(self.int(name, starts), length)
    }

    /// Makes a task that starts at one of `starts`, with an option for each of `lengths`.
    #[track_caller]
    pub fn alternatives<L: Into<Expr>>(
        &mut self,
        name: &str,
        starts: impl Into<IntSet>,
        lengths: impl IntoIterator<Item = L>,
    ) -> Alternatives {
        let mut lengths: Vec<Expr> = lengths.into_iter().map(Into::into).collect();
        for length in &mut lengths {
            *length = self.length(name, std::mem::take(length));
        }
        let start = self.int(name, starts);
        self.choose_among(name, start, lengths)
    }

    #[track_caller]
    pub(super) fn choose_among(&mut self, name: &str, start: IntVar, lengths: Vec<Expr>) -> Alternatives {
        if lengths.is_empty() {
            self.refuse(Subject::Interval(name.into()), BadArgument::NoAlternatives);
        }
        let choice =
            self.int(&if name.is_empty() { String::new() } else { format!("{name}.choice") }, 0..lengths.len() as i64);
        if let [only] = &lengths[..] {
            let interval = Interval::new(start, only.clone());
            return Alternatives { options: vec![interval.clone()], interval, choice };
        }
        let interval = Interval::new(start, element(choice, &lengths));
        let option = |(length, place): (Expr, i64)| {
            let is_chosen = self.bool("");
            self.add_owned(is_chosen.iff(choice.eq(place)), None);
            Interval::new(start, length).only_if(is_chosen)
        };
        Alternatives { interval, choice, options: lengths.into_iter().zip(0..).map(option).collect() }
    }

    /// Checks a length, and keeps it from being negative.
    #[track_caller]
    pub(super) fn length(&mut self, name: &str, length: Expr) -> Expr {
        match (self.flatten_expr(length.clone()), length.as_constant()) {
            (_, Some(value @ ..0)) => self.refuse(Subject::Interval(name.into()), BadArgument::NegativeLength(value)),
            (Err(fault), _) => self.refuse(Subject::Length(name.into()), fault),
            (Ok(flat), _) if self.may_be_negative(&flat) => _ = self.post(flat.ge(0)),
            (Ok(_), _) => {}
        }
        length
    }
}
