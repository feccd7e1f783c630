//! What each mode of a task comes to: its length, its uses, its cost, and its distance to the ends of its arcs.

use conche_model::{BoolVar, Expr, Global, IntVar};
use smallvec::SmallVec;

use super::arcs::{Link, Offset};
use super::modes::{Lister, Value};
use super::reader::Reader;
use super::resources::{Claim, start_of};
use super::{Held, Mode, Time, Use};

/// The values of a task's expressions in one mode.
struct Draft<'a> {
    settings: SmallVec<[(IntVar, i64); 2]>,
    /// Each use with its duration. There are none if the mode asks for more than there is.
    uses: Option<SmallVec<[(Use, Value<'a>); 2]>>,
    /// What each of its ends adds to its start.
    extras: SmallVec<[Option<Value<'a>>; 2]>,
    /// The excuses of its links that are true. Those that it does not know are missing.
    excuses: SmallVec<[(BoolVar, bool); 2]>,
    cost: Option<i64>,
    is_present: bool,
}

impl<'a> Reader<'a> {
    /// It fails if the task has no mode.
    pub(super) fn read_modes(&mut self, task: usize, decisions: &[IntVar], lister: &mut Lister<'a>) -> Option<()> {
        let (model, start) = (self.model, self.tasks[task].var);
        let gives_length =
            |&index: &usize| matches!(model.constraints()[index].as_global(), Some(Global::Elapsed { .. }));
        lister.begin(start, decisions, self.definitions.constraints_of(start.index()).filter(gives_length));
        let priced: SmallVec<[(i64, IntVar); 2]> =
            lister.settled().map(|var| (self.unpriced[var.index()], var)).filter(|term| term.0 != 0).collect();
        let (mut drafts, mut unread) = (SmallVec::<[Draft<'a>; 1]>::new(), SmallVec::<[u32; 2]>::new());
        lister.list(&mut |lister| drafts.push(self.draft(task, lister, &priced, &mut unread)));
        drafts.retain(|draft| draft.uses.is_some());
        if drafts.is_empty() {
            return None;
        }
        unread.into_iter().for_each(|holder| self.resources.holders[holder as usize].is_whole = false);
        self.absorbed.extend(lister.covered());
        let is_priced = drafts.iter().all(|draft| draft.cost.is_some());
        if is_priced {
            priced.iter().for_each(|term| self.unpriced[term.1.index()] = 0);
        }

        let lengths = self.lengths(task, &drafts);
        self.measure_ends(task, &drafts, &lengths);
        let first = self.modes.len() as u32;
        for (draft, length) in drafts.into_iter().zip(lengths) {
            let breaks = length.pause.map(|(_, breaks)| self.resources.calendar(breaks));
            let cost = draft.cost.filter(|_| is_priced).unwrap_or(0);
            let is_absent = !draft.is_present && !self.entries[task].is_empty();
            self.modes.push(Mode { work: length.least, breaks, cost, is_absent });
            let mut uses = SmallVec::<[Use; 2]>::new();
            for (held, duration) in draft.uses.into_iter().flatten() {
                if duration.pause.is_some() && duration.pause != length.pause {
                    self.entries[task]
                        .iter()
                        .for_each(|entry| self.resources.holders[entry.0 as usize].is_whole = false);
                }
                self.join(
                    &mut uses,
                    Use { stretches: duration.pause.is_some() && duration.pause == length.pause, ..held },
                );
            }
            // A machine is the quickest to ask, and the likeliest to move the start.
            uses.sort_by_key(|it| match it.held {
                Held::Machine { .. } => 0,
                Held::Calendar(_) => 1,
                Held::Pool { .. } => 2,
            });
            self.uses.push(uses);
            self.settings.push(draft.settings);
        }
        self.tasks[task].modes = first..self.modes.len() as u32;
        Some(())
    }

    /// Adds to `unread` the holders whose entries it cannot evaluate.
    fn draft(
        &self,
        task: usize,
        lister: &Lister<'a>,
        priced: &[(i64, IntVar)],
        unread: &mut SmallVec<[u32; 2]>,
    ) -> Draft<'a> {
        let plain = |x: &Expr| lister.value_of(x).filter(|value| value.pause.is_none()).map(|value| value.least);
        let (mut uses, mut is_possible, mut is_present) = (SmallVec::new(), true, false);
        for &(holder, place) in &self.entries[task] {
            let (kind, entry) = (
                self.resources.holders[holder as usize].kind,
                &self.resources.holders[holder as usize].tasks[place as usize],
            );
            if plain(&entry.present).is_some_and(|present| present <= 0) {
                continue;
            }
            let (Some(_), Some(duration), Some(demand), Some((_, delay))) =
                (plain(&entry.present), lister.value_of(&entry.duration), plain(&entry.demand), start_of(&entry.start))
            else {
                unread.push(holder);
                continue;
            };
            is_present = true;
            // A pause may make up for what is missing, so the mode is not impossible.
            if duration.pause.is_some() && duration.least < 0 {
                unread.push(holder);
                continue;
            }
            match self.resources.claim(kind, place, duration.least, demand) {
                Claim::Nothing => {}
                Claim::Holds(held) => {
                    uses.push((Use { held, delay, duration: duration.least, stretches: false }, duration))
                }
                Claim::Impossible => is_possible = false,
            }
        }
        let ends = || self.ends[task].iter().map(|&(link, side)| (&self.links[link as usize], usize::from(side)));
        let extra = |(link, side): (&Link, usize)| lister.value(&link.ends[side].as_ref()?.extra, 0);
        let truth = |&excuse: &BoolVar| Some((excuse, plain(&excuse.into())? > 0));
        Draft {
            settings: lister.settings().collect(),
            uses: is_possible.then_some(uses),
            extras: ends().map(extra).collect(),
            excuses: ends().flat_map(|(link, _)| link.excuses.iter().filter_map(truth)).collect(),
            cost: lister.value(priced, 0).map(|value| value.least),
            is_present,
        }
    }

    /// The length of each mode: what an arc adds to the start, if that varies, and else that of its longest use.
    fn lengths(&self, task: usize, drafts: &[Draft<'a>]) -> SmallVec<[Value<'a>; 1]> {
        let varying = (0..self.ends[task].len()).find(|&end| {
            let is_plain = |draft: &Draft<'_>| {
                draft.extras[end] == drafts[0].extras[end] && draft.extras[end].is_some_and(|it| it.pause.is_none())
            };
            drafts.iter().all(|draft| draft.extras[end].is_some_and(|it| it.least >= 0)) && !drafts.iter().all(is_plain)
        });
        let length = |draft: &Draft<'a>| {
            let durations =
                draft.uses.iter().flatten().map(|&(held, value)| Value { least: held.delay + value.least, ..value });
            let value = varying
                .map_or_else(|| durations.max_by_key(|it| (it.pause.is_some(), it.least)), |end| draft.extras[end]);
            let value = value.unwrap_or(Value { least: 0, pause: None });
            Value { least: value.pause.map_or(value.least.max(0), |(work, _)| work), ..value }
        };
        drafts.iter().map(length).collect()
    }

    /// Finds the ends of links that lie at one distance from the start or the end in all modes, and the excuses that
    /// say that the task is absent.
    fn measure_ends(&mut self, task: usize, drafts: &[Draft<'a>], lengths: &[Value<'a>]) {
        for (place, &(link, side)) in self.ends[task].iter().enumerate() {
            let offset = |is_from_end: bool| {
                let mut times = drafts.iter().zip(lengths).map(|(draft, length)| {
                    let origin = if is_from_end { *length } else { Value { least: 0, pause: None } };
                    draft.extras[place]
                        .filter(|extra| extra.pause == origin.pause)
                        .map(|extra| extra.least - origin.least)
                });
                let time: Time = times.next()??;
                times.all(|other| other == Some(time)).then_some(Offset { time, is_from_end })
            };
            let link = &mut self.links[link as usize];
            let own: SmallVec<[BoolVar; 2]> = link
                .excuses
                .iter()
                .copied()
                .filter(|&it| drafts[0].excuses.iter().any(|known| known.0 == it))
                .collect();
            let is_excused = |draft: &Draft<'_>| own.iter().any(|&excuse| draft.excuses.contains(&(excuse, true)));
            let means_absence =
                !self.entries[task].is_empty() && drafts.iter().all(|draft| is_excused(draft) != draft.is_present);
            let Some(end) = &mut link.ends[usize::from(side)] else { continue };
            end.offset = offset(false).or_else(|| offset(true));
            if !own.is_empty() && means_absence {
                end.is_excused = true;
                link.excuses.retain(|excuse| !own.contains(excuse));
            }
        }
    }

    /// Adds `new`, as a part of a use of the same pool at the same time if there is one.
    fn join(&self, uses: &mut SmallVec<[Use; 2]>, new: Use) {
        for old in uses
            .iter_mut()
            .filter(|old| (old.delay, old.duration, old.stretches) == (new.delay, new.duration, new.stretches))
        {
            if let (Held::Pool { pool, demand }, Held::Pool { pool: other, demand: more }) = (&mut old.held, new.held)
                && *pool == other
            {
                demand.iter_mut().zip(more).for_each(|(sum, more)| *sum = sum.saturating_add(more));
                return;
            }
        }
        uses.push(new);
    }
}
