//! The truth of the globals on integers.

use conche_constraints::counting::{Cover, Tally};
use conche_constraints::linear::{self, Relation};
use conche_constraints::{arithmetic, distinct};
use conche_domain::IntSet;
use conche_engine::{Atom, FAR, IntView};
use conche_model::{Extreme, Function, Global};

use super::{Views, fits, pairs};

impl Views<'_> {
    /// An atom that holds exactly when `global` does, if it has a decomposition. The poster must have no guard.
    pub(in crate::posting) fn truth_of(&mut self, global: &Global<IntView>) -> Option<Atom> {
        let signed = |extreme: Extreme, x: IntView| if extreme == Extreme::Max { x } else { -x };
        Some(match global {
            &Global::Function { function, x, y, result } => self.is_function(function, x, y, result)?,
            &Global::Abs { x, result } => self.is_maximum(&[x, -x], result),
            Global::Extremum { extreme, result, xs } => {
                self.is_maximum(&xs.iter().map(|&x| signed(*extreme, x)).collect::<Vec<_>>(), signed(*extreme, *result))
            }
            Global::ArgExtremum { xs, .. } if xs.is_empty() => Atom::FALSE,
            Global::ArgExtremum { extreme, index, xs } => {
                let (xs, first) = (xs.iter().map(|&x| signed(*extreme, x)), self.poster.new_int(0..xs.len() as i64));
                arithmetic::arg_max(&mut self.poster, &xs.collect::<Vec<_>>(), first);
                self.equal(first, *index)
            }
            Global::Lookup { index, result, table } => {
                self.at_index(*index, table, |views, &value| views.is(*result, value))
            }
            Global::Element { index, result, xs } => self.at_index(*index, xs, |views, &x| views.equal(x, *result)),
            Global::Odd { xs } => {
                let is_odd = self.poster.new_bool();
                let bits: Vec<_> = xs.iter().map(|x| self.poster.bool_view(x.ge(1))).chain([is_odd]).collect();
                arithmetic::parity(&mut self.poster, &bits, false);
                is_odd.atom()
            }
            Global::Count { value, tally, n, xs } => {
                let matches: Vec<Atom> = xs.iter().map(|&x| self.equal(x, *value)).collect();
                let (sign, relation) = match tally {
                    Tally::AtMost => (1, Relation::AtMost),
                    Tally::AtLeast => (-1, Relation::AtMost),
                    Tally::Differs => (1, Relation::Differs),
                    Tally::Exactly => (1, Relation::Equal),
                };
                self.tally(&matches, sign, relation, *n)
            }
            Global::Among { n, xs, values } => {
                let matches: Vec<Atom> = xs.iter().map(|&x| self.is_in(x, values)).collect();
                self.tally(&matches, 1, Relation::Equal, *n)
            }
            Global::Cardinality { values, counts, xs, cover } => {
                let counts = values.iter().zip(counts).map(|(&value, &count)| (value, count, count));
                self.has_counts(xs, &counts.collect::<Vec<_>>(), *cover)?
            }
            Global::CardinalityBetween { xs, ranges, cover } => {
                let limit = |count: &i64| IntView::constant((*count).clamp(-1, xs.len() as i64 + 1));
                let counts = ranges.iter().map(|(value, range)| (*value, limit(range.start()), limit(range.end())));
                self.has_counts(xs, &counts.collect::<Vec<_>>(), *cover)?
            }
            Global::AllDifferent { xs } => self.differ_except(xs, &IntSet::default())?,
            Global::AllDifferentExcept { xs, except } => self.differ_except(xs, except)?,
            Global::Inverse { f, g } if f.len() != g.len() => Atom::FALSE,
            Global::Inverse { f, g } => {
                fits(f.len(), g.len())?;
                self.forall(f.iter().zip(0..), |views, (&j, i)| views.at_index(j, g, |views, &back| views.is(back, i)))
            }
            Global::NValue { count, xs } => {
                let distinct = self.poster.new_int(0..=xs.len() as i64);
                distinct::n_value(&mut self.poster, xs, distinct);
                self.equal(distinct, *count)
            }
            Global::Assignment { total, xs, weights } => {
                let (mut parts, mut terms) = (vec![self.differ_except(xs, &IntSet::default())?], vec![(-1, *total)]);
                for (&x, row) in xs.iter().zip(weights.iter()) {
                    parts.extend([x.ge(0), x.le(row.len() as i64 - 1)]);
                    terms.extend(row.iter().zip(0..).map(|(&weight, column)| (weight, self.bit(x.eq(column)))));
                }
                parts.push(self.sum(&terms, Relation::Equal)?);
                self.and(parts)
            }
            Global::Increasing { xs, is_strict } => {
                self.forall(xs.windows(2), |views, pair| views.precedes(pair[0], pair[1], *is_strict))
            }
            Global::Lex { xs, ys, is_strict } => self.is_lex(xs, ys, *is_strict),
            Global::ValuePrecedeChain { values, xs } => self.has_value_chain(values, xs)?,
            Global::SeqPrecedeChain { xs } => self.has_sequence_chain(xs),
            Global::Diffn { rectangles, is_strict } => self.are_apart(rectangles, *is_strict)?,
            Global::BinPacking { bins, weights, loads } => self.is_packing(bins, weights, loads)?,
            Global::Disjunctive { tasks, is_strict } => self.run_one_at_a_time(tasks, *is_strict)?,
            Global::Cumulative { capacity, tasks } => self.stay_within(tasks, *capacity)?,
            Global::Table { xs, tuples, .. } => self.is_listed(xs, tuples)?,
            Global::Forbidden { xs, tuples } => !self.is_listed(xs, tuples)?,
            Global::Diagram { xs, diagram, total: None } => self.has_run(xs, diagram)?,
            Global::Circuit { .. }
            | Global::Subcircuit { .. }
            | Global::Routed(_)
            | Global::Sequence { .. }
            | Global::TotalSetup { .. }
            | Global::Successors { .. }
            | Global::Batches { .. }
            | Global::Avoid { .. }
            | Global::Elapsed { .. }
            | Global::Diagram { total: Some(_), .. }
            | Global::Graph { .. }
            | Global::Custom { .. } => return None,
        })
    }

    /// That `index` is a place of `items`, whose item passes `test`.
    pub(super) fn at_index<T>(
        &mut self,
        index: IntView,
        items: &[T],
        mut test: impl FnMut(&mut Self, &T) -> Atom,
    ) -> Atom {
        self.exists(items.iter().zip(0..), |views, (item, place)| {
            let parts = [views.is(index, place), test(views, item)];
            views.and(parts)
        })
    }

    pub(super) fn precedes(&mut self, x: IntView, y: IntView, is_strict: bool) -> Atom {
        if is_strict { !self.at_most(y, x) } else { self.at_most(x, y) }
    }

    /// The function goes into a new variable, with 1 in place of a divisor of 0.
    fn is_function(&mut self, function: Function, x: IntView, y: IntView, result: IntView) -> Option<Atom> {
        let magnitude = |x: IntView| Some(self.poster.max(x).max(-self.poster.min(x))).filter(|&most| most < FAR);
        let (most_x, most_y) = (magnitude(x)?, magnitude(y)?);
        let (most, post): (i64, fn(&mut conche_engine::Poster<'_>, _, _, _)) = match function {
            Function::Times => (most_x.checked_mul(most_y).filter(|&most| most < FAR)?, arithmetic::times),
            Function::Div => (most_x, arithmetic::div),
            Function::Modulo => (most_x, arithmetic::modulo),
            Function::Pow => return None,
        };
        let (mut operand, mut is_defined) = (y, Atom::TRUE);
        if function != Function::Times && self.poster.contains(y, 0) {
            operand = self.poster.new_int(-most_y..=most_y.max(1));
            is_defined = !self.is(y, 0);
            linear::equal(&mut self.poster.when(is_defined), operand, y);
            self.poster.clause([is_defined, operand.eq(1)]);
        }
        let value = self.poster.new_int(-most..=most);
        post(&mut self.poster, x, operand, value);
        let agrees = self.equal(value, result);
        Some(self.and([is_defined, agrees]))
    }

    fn is_maximum(&mut self, xs: &[IntView], result: IntView) -> Atom {
        let is_above = self.forall(xs, |views, &x| views.at_most(x, result));
        let is_reached = self.exists(xs, |views, &x| views.at_most(result, x));
        self.and([is_above, is_reached])
    }

    fn differ_except(&mut self, xs: &[IntView], except: &IntSet) -> Option<Atom> {
        fits(xs.len(), xs.len() / 2)?;
        let excused: Vec<(IntView, Atom)> = xs.iter().map(|&x| (x, self.is_in(x, except))).collect();
        Some(self.forall(pairs(&excused), |views, (&(x, x_is_excused), &(y, y_is_excused))| {
            let differ = !views.equal(x, y);
            views.or([differ, x_is_excused, y_is_excused])
        }))
    }

    /// Each of `counts` is a value, with the least and the greatest number of its occurrences.
    fn has_counts(&mut self, xs: &[IntView], counts: &[(i64, IntView, IntView)], cover: Cover) -> Option<Atom> {
        fits(xs.len(), counts.len())?;
        let are_right = self.forall(counts, |views, &(value, least, greatest)| {
            let matches: Vec<Atom> = xs.iter().map(|&x| views.is(x, value)).collect();
            let sides = [(-1, least), (1, greatest)].map(|(sign, n)| views.tally(&matches, sign, Relation::AtMost, n));
            views.and(sides)
        });
        if cover == Cover::Open {
            return Some(are_right);
        }
        let values: IntSet = counts.iter().map(|count| count.0).collect();
        let is_covered = self.forall(xs, |views, &x| views.is_in(x, &values));
        Some(self.and([are_right, is_covered]))
    }
}
