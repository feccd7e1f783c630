//! Adding routes and circuits.

use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;

use super::Problem;
use crate::errors::mistake;
use crate::objects::{Any, condition, each, fields, integer};
use crate::routes::{self, Routes, Travel};

/// A matrix for so many places takes 20 GB.
const MOST_PLACES: i64 = 50_000;

#[pymethods]
impl Problem {
    fn routes<'py>(&self, name: &str, places: &Any<'py>, vehicles: &Any<'py>) -> PyResult<(Routes, Vec<Any<'py>>)> {
        let (py, places, vehicles) = (places.py(), integer(places)?, integer(vehicles)?);
        if !(1..=MOST_PLACES).contains(&places) || vehicles < 1 {
            return Err(mistake(format!("routes {name}: they need from 1 to {MOST_PLACES} places, and a vehicle")));
        }
        let routes = self.add(py, |model| model.routes(name, places as usize, vehicles as usize))?;
        self.record(format_args!("{name}: routes of {vehicles} vehicles through {places} places"));
        let successors = self.int_objects(py, routes.successors())?;
        Ok((Routes { routes, name: name.to_owned() }, successors))
    }

    fn dispatch<'py>(&self, name: &str, parts: &Any<'py>) -> PyResult<(Routes, Vec<Any<'py>>)> {
        let (py, dispatch) = (parts.py(), routes::dispatch(parts)?);
        let routes = self.add(py, |model| model.dispatch(name, &dispatch))?;
        let (vehicles, successors) = (routes.vehicle_count(), self.int_objects(py, routes.successors())?);
        self.record(format_args!(
            "{name}: routes of {vehicles} vehicles through {} stops",
            successors.len() - vehicles
        ));
        Ok((Routes { routes, name: name.to_owned() }, successors))
    }

    fn route_capacity(&self, name: &str, routes: &Routes, capacity: &Any<'_>, demands: &Any<'_>) -> PyResult<()> {
        let (py, capacity, demands) = (capacity.py(), integer(capacity)?, each(demands, integer)?);
        if demands.len() != routes.routes.place_count() {
            return Err(mistake(format!(
                "load {name}: {} demands for {} places",
                demands.len(),
                routes.routes.place_count()
            )));
        }
        self.add(py, |model| model.route_capacity(name, &routes.routes, capacity, |place| demands[place]))?;
        self.record(format_args!("{name}: a capacity of {capacity} on {}", routes.name));
        Ok(())
    }

    fn route_times<'py>(
        &self,
        name: &str,
        routes: &Routes,
        windows: &Any<'py>,
        travel: &Travel,
    ) -> PyResult<Vec<Any<'py>>> {
        let (py, windows) = (windows.py(), each(windows, routes::window)?);
        if windows.len() != routes.routes.place_count() {
            return Err(mistake(format!(
                "time {name}: {} windows for {} places",
                windows.len(),
                routes.routes.place_count()
            )));
        }
        let window = |place: usize| windows[place].clone();
        let times = self.add(py, |model| model.route_times_by(name, &routes.routes, window, &travel.0))?;
        self.record(format_args!("{name}: time windows on {}", routes.name));
        self.int_objects(py, &times)
    }

    fn circuit_on_arcs<'py>(&self, name: &str, arcs: &Any<'py>) -> PyResult<Vec<Any<'py>>> {
        let read = |arc: &Any<'py>| {
            let [tail, head, is_taken] = fields(arc, "an arc (tail, head, is_taken)")?;
            let is_taken = condition(&is_taken)?;
            let refusal = || PyTypeError::new_err(format!("an arc takes a Boolean variable, and not {is_taken}"));
            let is_taken = is_taken.as_bool().ok_or_else(refusal)?;
            Ok((routes::number(&tail, "a node")?, routes::number(&head, "a node")?, is_taken))
        };
        let (py, arcs) = (arcs.py(), each(arcs, read)?);
        let next = self.add(py, |model| model.circuit_on_arcs(name, arcs.iter().copied()))?;
        self.record(format_args!("{name}: a circuit on {} arcs", arcs.len()));
        self.int_objects(py, &next)
    }
}
