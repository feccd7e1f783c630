//! An interval over others, such as an order over its steps.

use crate::expressions::{if_else, max, min};
use crate::{BadArgument, Constraint, Expr, Interval, Model, Subject};

impl Model {
    /// Makes the interval from the first start to the last end of those of `parts` that are present. It is absent if
    /// they all are. Its start variable gets the `name`.
    #[track_caller]
    pub fn span<'a>(&mut self, name: &str, parts: impl IntoIterator<Item = &'a Interval>) -> Interval {
        let parts: Vec<&Interval> = parts.into_iter().collect();
        if parts.is_empty() {
            self.refuse(Subject::Interval(name.into()), BadArgument::NoValues { name: "span" });
            return self.interval(name, 0..=0, 0);
        }
        // An absent part takes the times of one that is sure to be there, or else times that no other passes.
        let sure = parts.iter().find(|part| !part.is_optional());
        let [late, early] = match sure {
            Some(sure) => [sure.start().into(), sure.end()],
            None => [max(parts.iter().map(|part| part.start())), min(parts.iter().map(|part| part.end()))],
        };
        let if_present = |part: &Interval, time: Expr, otherwise: &Expr| {
            if part.is_optional() { if_else(part.is_present(), time, otherwise) } else { time }
        };
        let start = self.define(name, min(parts.iter().map(|part| if_present(part, part.start().into(), &late))));
        let length = max(parts.iter().map(|part| if_present(part, part.end(), &early))) - start;
        if sure.is_some() {
            return Interval::new(start, length);
        }
        let is_present = self.bool("");
        self.add_definition(name, is_present.iff(Constraint::any(parts.iter().map(|part| part.is_present()))));
        Interval::new(start, length.max(0)).only_if(is_present)
    }
}
