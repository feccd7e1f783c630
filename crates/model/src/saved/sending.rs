//! Sending a constraint or an expression by itself, with its handles and with the operations that posting would flatten.

use std::cell::RefCell;
use std::collections::HashMap;
use std::sync::Arc;

use conche_domain::MAX_VALUE;
use serde::{Deserialize, Deserializer, Serialize, Serializer, de, ser};

use super::globals::{EXTREMES, FUNCTIONS, SavedSetups};
use super::names::Word;
use super::reader::{Scope, at};
use super::routes::SavedLegs;
use super::writer::Numbering;
use super::{Names, Reader, Result, SavedSum, Shared, Step, Writer, refuse};
use crate::formula::{Measure, Operation, Operator, Reach, RouteVars};
use crate::{Constraint, Expr, IntVar, Kind, SetVar};

const REACHES: Names<Reach> =
    Names("reach", &[("next", Reach::Next), ("before", Reach::Before), ("after", Reach::After)]);

#[derive(Serialize, Deserialize)]
struct Parcel {
    handles: Vec<IntVar>,
    sets: Vec<SetVar>,
    /// Each operation has shared data of its own, since an array may name earlier operations.
    operations: Vec<(SentOperator, Vec<SavedSum>, Shared)>,
    shared: Shared,
    rule: Vec<Step>,
}

#[derive(Serialize, Deserialize)]
enum SentOperator {
    Function(Word),
    Abs,
    Extremum(Word),
    Element,
    Truth(Vec<Step>),
    Span,
    /// The first use of a measure brings it along, and it is then known by its place.
    NewMeasure(Box<SentMeasure>, usize),
    Measure(usize, usize),
    Elapsed(usize),
    TotalSetup(SavedSetups),
}

#[derive(Serialize, Deserialize)]
struct SentMeasure {
    next: Vec<IntVar>,
    vehicles: Vec<IntVar>,
    depots: Vec<usize>,
    legs: SavedLegs,
    reach: Word,
}

/// What has been packed so far.
#[derive(Default)]
struct Packer {
    handles: Vec<IntVar>,
    numbers: HashMap<IntVar, u32>,
    sets: Vec<SetVar>,
    measures: Vec<Arc<Measure>>,
    operations: Vec<(SentOperator, Vec<SavedSum>, Shared)>,
    places: HashMap<Arc<Operation>, usize>,
}

impl Numbering for &RefCell<Packer> {
    fn var(&mut self, var: IntVar) -> u32 {
        let Packer { handles, numbers, .. } = &mut *self.borrow_mut();
        *numbers.entry(var).or_insert_with(|| {
            handles.push(var);
            handles.len() as u32 - 1
        })
    }

    fn operation(&self, operation: &Arc<Operation>) -> Option<usize> {
        self.borrow().places.get(operation).copied()
    }

    fn is_integer(&self, _: IntVar) -> bool {
        true
    }
}

/// Packs the sets and the operations that `kind` names.
fn pack_parts(packer: &RefCell<Packer>, kind: &Kind) -> Result<()> {
    let mut operations = Vec::new();
    kind.walk(|part| {
        part.own_exprs(|expr| operations.extend(expr.operations().iter().map(|term| Arc::clone(&term.1))));
        if let Kind::Set(constraint) = part {
            constraint.map(|set| packer.borrow_mut().sets.extend(set.var()), |_| ());
        }
    });
    operations.iter().try_for_each(|operation| pack_operation(packer, operation))
}

fn pack_operation(packer: &RefCell<Packer>, operation: &Arc<Operation>) -> Result<()> {
    if packer.borrow().places.contains_key(operation) {
        return Ok(());
    }
    for (_, inner) in operation.args.iter().flat_map(Expr::operations) {
        pack_operation(packer, inner)?;
    }
    let mut writer = Writer::on(packer);
    let operator = match &operation.operator {
        Operator::Function(function) => SentOperator::Function(FUNCTIONS.word(*function)?),
        Operator::Abs => SentOperator::Abs,
        Operator::Extremum(extreme) => SentOperator::Extremum(EXTREMES.word(*extreme)?),
        Operator::Element => SentOperator::Element,
        Operator::Truth(kind) => pack_parts(packer, kind).and_then(|()| writer.rule(kind)).map(SentOperator::Truth)?,
        Operator::Span => SentOperator::Span,
        Operator::Measure(measure, node) => pack_measure(&mut packer.borrow_mut(), &mut writer, measure, *node)?,
        Operator::Elapsed(breaks) => SentOperator::Elapsed(writer.calendar(breaks)),
        Operator::TotalSetup(setups) => SentOperator::TotalSetup(SavedSetups::of(setups)),
        Operator::Invalid(fault) => return refuse(fault),
    };
    let args = operation.args.iter().map(|arg| writer.sum(arg)).collect();
    let Packer { operations, places, .. } = &mut *packer.borrow_mut();
    places.insert(Arc::clone(operation), operations.len());
    operations.push((operator, writer.outcome(args)?, writer.shared));
    Ok(())
}

fn pack_measure(
    packer: &mut Packer,
    writer: &mut Writer<'_>,
    measure: &Arc<Measure>,
    node: usize,
) -> Result<SentOperator> {
    if let Some(place) = packer.measures.iter().position(|known| Arc::ptr_eq(known, measure)) {
        return Ok(SentOperator::Measure(place, node));
    }
    packer.measures.push(Arc::clone(measure));
    let RouteVars { next, vehicles, depots } = &*measure.routes;
    let (legs, reach) = (writer.legs(&measure.legs), REACHES.word(measure.reach)?);
    let sent = SentMeasure { next: next.clone(), vehicles: vehicles.clone(), depots: depots.to_vec(), legs, reach };
    Ok(SentOperator::NewMeasure(Box::new(sent), node))
}

impl Parcel {
    fn of(kind: &Kind) -> Result<Self> {
        let packer = RefCell::default();
        pack_parts(&packer, kind)?;
        let mut writer = Writer::on(&packer);
        let rule = writer.rule(kind)?;
        let Packer { handles, sets, operations, .. } = packer.take();
        Ok(Self { handles, sets, operations, shared: writer.shared, rule })
    }

    fn open(self) -> Result<Constraint> {
        let (mut reader, mut measures) = (Reader::within(Scope::Handles(&self.handles, &self.sets)), Vec::new());
        for (operator, args, shared) in self.operations {
            reader = reader.with_shared(shared)?;
            let operator = match operator {
                SentOperator::Function(word) => Operator::Function(FUNCTIONS.case(&word)?),
                SentOperator::Abs => Operator::Abs,
                SentOperator::Extremum(word) => Operator::Extremum(EXTREMES.case(&word)?),
                SentOperator::Element => Operator::Element,
                SentOperator::Truth(steps) => Operator::Truth(reader.rule(steps)?.0),
                SentOperator::Span => Operator::Span,
                SentOperator::NewMeasure(sent, node) => {
                    let SentMeasure { next, vehicles, depots, legs, reach } = *sent;
                    let routes = Arc::new(RouteVars { next, vehicles, depots: depots.into() });
                    let measure = Measure { routes, legs: reader.legs(legs)?, reach: REACHES.case(&reach)? };
                    Operator::Measure(Arc::clone(measures.push_mut(Arc::new(measure))), node)
                }
                SentOperator::Measure(place, node) => Operator::Measure(at(&measures, place, "measure")?, node),
                SentOperator::Elapsed(place) => Operator::Elapsed(reader.calendar(place)?),
                SentOperator::TotalSetup(setups) => Operator::TotalSetup(setups.load(args.len() / 3, MAX_VALUE)?),
            };
            reader.operations.push(operator.apply(reader.sums(&args)?));
        }
        reader.with_shared(self.shared)?.rule(self.rule)
    }
}

impl Serialize for Constraint {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        Parcel::of(&self.0).map_err(ser::Error::custom)?.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Constraint {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> std::result::Result<Self, D::Error> {
        Parcel::deserialize(deserializer)?.open().map_err(de::Error::custom)
    }
}

/// An expression travels as the constraint that it is 0.
impl Serialize for Expr {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        self.clone().eq(0).serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Expr {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> std::result::Result<Self, D::Error> {
        match Constraint::deserialize(deserializer)?.0 {
            Kind::Linear { sum, .. } => Ok(sum),
            _ => Err(de::Error::custom("a constraint is no expression")),
        }
    }
}
