//! Routes: their matrices, the description of a dispatch, and the expressions on them.

use std::ops::RangeInclusive;

use conche::{Dispatch, Fleet, Stop, Timetable, TravelMatrix, Visit};
use pyo3::exceptions::PyIndexError;
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::errors::mistake;
use crate::formula::{Condition, Sum, text};
use crate::objects::{Any, each, fields, from_condition, from_sum, integer};

/// A square matrix, which all that use it share.
#[pyclass(module = "conche._native", frozen)]
pub(crate) struct Travel(pub(crate) TravelMatrix);

#[pymethods]
impl Travel {
    /// Each row is its integers, or else their bytes, eight to each and the lowest first. An error calls it `what`.
    #[new]
    fn new(rows: &Any<'_>, what: &str) -> PyResult<Self> {
        let (mut cells, mut lengths) = (Vec::new(), Vec::new());
        for row in rows.try_iter()? {
            let (row, before) = (row?, cells.len());
            match row.cast::<PyBytes>() {
                Ok(bytes) => cells.extend(bytes.as_bytes().as_chunks().0.iter().map(|&word| i64::from_le_bytes(word))),
                Err(_) => cells.extend(each(&row, integer)?),
            }
            lengths.push(cells.len() - before);
            if let [width] = lengths[..] {
                // It is refused below if it has fewer rows, so no room for them is no error yet.
                let _ = cells.try_reserve_exact(width.saturating_mul(width.saturating_sub(1)));
            }
        }
        if let Some(row) = lengths.iter().position(|&length| length != lengths.len()) {
            let (rows, length) = (lengths.len(), lengths[row]);
            return Err(mistake(format!(
                "the {what} must be a square matrix, but have {rows} rows, and row {row} has {length} entries"
            )));
        }
        Ok(Self(TravelMatrix::from_cells(cells).expect("the rows make a square")))
    }
}

/// A place, a count or the number of something.
pub(crate) fn number(object: &Any<'_>, what: &str) -> PyResult<usize> {
    let value = integer(object)?;
    usize::try_from(value).map_err(|_| mistake(format!("{what} is {value}, but must be at least 0")))
}

/// The times `(opens, closes)`, where `None` never closes.
pub(crate) fn window(pair: &Any<'_>) -> PyResult<RangeInclusive<i64>> {
    let [opens, closes] = fields(pair, "a window (opens, closes)")?;
    Ok(integer(&opens)?..=if closes.is_none() { i64::MAX } else { integer(&closes)? })
}

type Setter<T> = fn(T, &Any<'_>) -> PyResult<T>;

/// `built`, with each field of `source` that is not `None` set by its method.
fn with_fields<T, const N: usize>(mut built: T, source: &Any<'_>, setters: [(&str, Setter<T>); N]) -> PyResult<T> {
    for (name, set) in setters {
        let value = source.getattr(name)?;
        if !value.is_none() {
            built = set(built, &value)?;
        }
    }
    Ok(built)
}

fn matrix(object: &Any<'_>) -> PyResult<TravelMatrix> {
    Ok(object.cast::<Travel>()?.get().0.clone())
}

fn fleet(source: &Any<'_>) -> PyResult<Fleet> {
    let count = number(&source.getattr("count")?, "the count of a fleet")?;
    let fleet = Fleet::new(count, number(&source.getattr("depot")?, "the depot of a fleet")?);
    with_fields(
        fleet,
        source,
        [
            ("name", |it, value| Ok(it.named(value.extract()?))),
            ("end", |it, value| Ok(it.end(number(value, "the end of a fleet")?))),
            ("is_open", |it, value| Ok(if value.extract()? { it.open() } else { it })),
            ("capacity", |it, value| Ok(it.capacity(each(value, integer)?))),
            ("shift", |it, value| Ok(it.shift(window(value)?))),
            ("max_duration", |it, value| Ok(it.max_duration(integer(value)?))),
            ("max_distance", |it, value| Ok(it.max_distance(integer(value)?))),
            ("fixed_cost", |it, value| Ok(it.fixed_cost(integer(value)?))),
            ("distance_cost", |it, value| Ok(it.distance_cost(integer(value)?))),
            ("duration_cost", |it, value| Ok(it.duration_cost(integer(value)?))),
            ("distances", |it, value| Ok(it.distances(matrix(value)?))),
            ("durations", |it, value| Ok(it.durations(matrix(value)?))),
        ],
    )
}

fn stop(source: &Any<'_>) -> PyResult<Stop> {
    with_fields(
        Stop::at(number(&source.getattr("place")?, "the place of a stop")?),
        source,
        [
            ("name", |it, value| Ok(it.named(value.extract()?))),
            ("delivery", |it, value| Ok(it.delivery(each(value, integer)?))),
            ("pickup", |it, value| Ok(it.pickup(each(value, integer)?))),
            ("service", |it, value| Ok(it.service(integer(value)?))),
            ("windows", |it, value| Ok(each(value, window)?.into_iter().fold(it, Stop::window))),
            ("lateness_cost", |it, value| Ok(it.lateness_cost(integer(value)?))),
            ("prize", |it, value| Ok(it.prize(integer(value)?))),
            ("only", |it, value| Ok(it.only(each(value, |fleet| number(fleet, "the number of a fleet"))?))),
        ],
    )
}

/// Reads the distances, the durations, the fleets, the stops and the shipments, as `_routes.py` has put them.
pub(crate) fn dispatch(parts: &Any<'_>) -> PyResult<Dispatch> {
    let [distances, durations, fleets, stops, shipments] = fields(parts, "the parts of a dispatch")?;
    let mut dispatch = Dispatch::new(matrix(&distances)?);
    if !durations.is_none() {
        dispatch = dispatch.durations(matrix(&durations)?);
    }
    each(&fleets, fleet)?.into_iter().for_each(|fleet| _ = dispatch.fleet(fleet));
    each(&stops, stop)?.into_iter().for_each(|stop| _ = dispatch.stop(stop));
    let shipment = |source: &Any<'_>| {
        let [pickup, delivery] =
            ["pickup", "delivery"].map(|end| number(&source.getattr(end)?, "a stop of a shipment"));
        Ok((pickup?, delivery?, each(&source.getattr("load")?, integer)?))
    };
    each(&shipments, shipment)?
        .into_iter()
        .for_each(|(pickup, delivery, load)| dispatch.shipment(pickup, delivery, load));
    Ok(dispatch)
}

#[derive(Clone, serde::Serialize, serde::Deserialize)]
#[pyclass(module = "conche._native", frozen)]
pub(crate) struct Routes {
    pub(crate) routes: conche::Routes,
    pub(crate) name: String,
}

impl Routes {
    fn operand<'py>(&self, py: Python<'py>, value: conche::Expr, call: &str, is_natural: bool) -> PyResult<Any<'py>> {
        if let Some(fault) = value.refusal() {
            return Err(mistake(format!("{}.{call}: {fault}", self.name)));
        }
        from_sum(py, Sum::operand(value, text!("{}.{call}", self.name), is_natural))
    }
}

#[pymethods]
impl Routes {
    fn vehicles(&self) -> usize {
        self.routes.vehicle_count()
    }

    fn cost<'py>(&self, py: Python<'py>, costs: &Travel) -> PyResult<Any<'py>> {
        self.operand(py, self.routes.cost_by(&costs.0), "cost(...)", false)
    }

    fn total_cost<'py>(&self, py: Python<'py>) -> PyResult<Any<'py>> {
        self.operand(py, self.routes.total_cost(), "total_cost()", true)
    }

    fn vehicles_used<'py>(&self, py: Python<'py>) -> PyResult<Any<'py>> {
        self.operand(py, self.routes.vehicles_used(), "vehicles_used()", true)
    }

    /// The expression that the method `name` gives for a stop or a vehicle. `kind` is that of a load.
    fn part<'py>(&self, name: &str, index: &Any<'py>, kind: &Any<'py>) -> PyResult<Any<'py>> {
        let (py, routes) = (index.py(), &self.routes);
        let (index, kind) = (number(index, "the number of a stop or a vehicle")?, number(kind, "the kind of load")?);
        let (value, condition) = match name {
            "is_used" => (routes.is_used(index).into(), Some(routes.is_used(index))),
            "is_visited" => (routes.is_visited(index).into(), Some(routes.is_visited(index))),
            "distance_of" => (routes.distance_of(index), None),
            "duration_of" => (routes.duration_of(index), None),
            "departure_of" => (routes.departure_of(index), None),
            "return_of" => (routes.return_of(index), None),
            "vehicle_of" => (routes.vehicle_of(index), None),
            "successor_of" => (routes.successor_of(index), None),
            "position_of" => (routes.position_of(index), None),
            "time_of" => (routes.time_of(index), None),
            "load_of" => (routes.load_of(index, kind), None),
            _ => return Err(PyIndexError::new_err(format!("routes have no {name}"))),
        };
        let call = if kind == 0 { format!("{name}({index})") } else { format!("{name}({index}, {kind})") };
        let operand = self.operand(py, value, &call, false)?;
        condition.map_or(Ok(operand), |it| from_condition(py, Condition::new(it, text!("{}.{call}", self.name))))
    }
}

/// The stop, the name, the place, the time and the load.
pub(crate) type VisitFields = (Option<usize>, String, usize, Option<i64>, Vec<i64>);
/// The vehicle, the fleet, the start, the stops, the end and the distance.
pub(crate) type TripFields = (usize, usize, VisitFields, Vec<VisitFields>, Option<VisitFields>, Option<i64>);

/// The trips, the stops that are left out, and the text.
pub(crate) fn timetable_fields(timetable: Timetable) -> (Vec<TripFields>, Vec<VisitFields>, String) {
    let visit = |it: Visit| (it.stop, it.name, it.place, it.time, it.load);
    let text = timetable.to_string();
    let trips = timetable.trips.into_iter().map(|it| {
        (
            it.vehicle,
            it.fleet,
            visit(it.start),
            it.visits.into_iter().map(visit).collect(),
            it.end.map(visit),
            it.distance,
        )
    });
    (trips.collect(), timetable.left_out.into_iter().map(visit).collect(), text)
}
