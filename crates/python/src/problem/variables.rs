//! Adding variables.

use conche::saved::REPRESENTATIONS;
use conche::{IntSet, MAX_VALUE, Model};
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;

use super::Problem;
use crate::errors::{mistake, refused};
use crate::formula::{Condition, Number, list, text};
use crate::handles::Set;
use crate::objects::{self, Any, Declared, IntVar, RealVar, bounds, each, fields, from_condition, number, shown};

/// The labels of each axis of an array, or its size if it has none. A single variable has no axes.
#[derive(FromPyObject)]
enum Axis {
    Size(usize),
    Labels(Vec<String>),
}

/// The values of a variable with their text: `values` if there are any, and else those between two bounds.
pub(super) fn domain(lower: &Any<'_>, upper: &Any<'_>, values: Option<&Any<'_>>) -> PyResult<(IntSet, String)> {
    if let Some(values) = values {
        if !lower.is_none() || !upper.is_none() {
            return Err(PyTypeError::new_err("a variable takes bounds or values, and not both"));
        }
        return objects::values(values).map(|set| (set.clone(), text!("{set}")));
    }
    if upper.is_none() && lower.try_iter().is_ok() {
        return Err(PyTypeError::new_err("give the two bounds as two arguments, or a collection as `values=`"));
    }
    let (lower, upper) = bounds(lower, upper)?;
    let end = |bound: i64| if (-MAX_VALUE..=MAX_VALUE).contains(&bound) { bound.to_string() } else { String::new() };
    Ok(((lower..=upper).into(), format!("{}..{}", end(lower), end(upper))))
}

fn check_name(name: &Any<'_>) -> PyResult<String> {
    let misplaced = |_| PyTypeError::new_err(r#"the name comes first and is a string, as in model.int("x", 0, 9)"#);
    name.extract().map_err(misplaced)
}

/// The name of each variable of an array, in row-major order.
fn names(name: &Any<'_>, axes: &[Axis]) -> PyResult<Vec<String>> {
    let mut names = vec![check_name(name)?];
    for axis in axes {
        let labels = match axis {
            Axis::Size(size) => &(0..*size).map(|index| index.to_string()).collect(),
            Axis::Labels(labels) => labels,
        };
        let item = |outer: &str, label| if outer.is_empty() { String::new() } else { format!("{outer}[{label}]") };
        names = names.iter().flat_map(|outer| labels.iter().map(move |label| item(outer, label))).collect();
    }
    Ok(names)
}

/// The entry of `each` for the variable at `place`. A single one is for them all.
fn for_item<T>(each: &[T], place: usize) -> &T {
    &each[if each.len() == 1 { 0 } else { place }]
}

impl Problem {
    pub(super) fn int_object<'py>(&self, py: Python<'py>, var: conche::IntVar) -> PyResult<Any<'py>> {
        self.add(py, |model| Declared::of(model, var))?.into_int(py)
    }

    pub(super) fn int_objects<'py>(&self, py: Python<'py>, vars: &[conche::IntVar]) -> PyResult<Vec<Any<'py>>> {
        let declared: Vec<_> = self.add(py, |model| vars.iter().map(|&var| Declared::of(model, var)).collect())?;
        declared.into_iter().map(|variable| variable.into_int(py)).collect()
    }

    /// Makes a variable for each item of an array, by its name and its place, and records that they are in `values`.
    fn declare<T>(
        &self,
        name: &Any<'_>,
        axes: &[Axis],
        values: &str,
        is_output: bool,
        make: impl Fn(&mut Model, String, usize) -> (conche::AnyVar, T),
    ) -> PyResult<Vec<T>> {
        let (py, names, name, mut group) = (name.py(), names(name, axes)?, name.extract::<&str>()?, Vec::new());
        let made = self.add(py, |model| {
            let mut made = Vec::with_capacity(names.len());
            for (place, name) in names.into_iter().enumerate() {
                let (var, item) = make(model, name, place);
                model.set_output(var, is_output);
                group.push(var);
                made.push(item);
            }
            // An engine description may name the array.
            if !axes.is_empty() && !name.is_empty() {
                model.name_array(name, &group);
            }
            made
        })?;
        let first = group.first().and_then(|var| var.parts().next());
        let name = first.map_or_else(|| name.to_owned(), |first| shown(first, name));
        let size = |axis: &Axis| match axis {
            Axis::Size(size) => *size,
            Axis::Labels(labels) => labels.len(),
        };
        match axes.iter().map(size).collect::<Vec<_>>()[..] {
            [] => self.record(format_args!("{name} in {values}")),
            ref shape => self.record(format_args!("{name} of shape {} in {values}", list(shape))),
        }
        Ok(made)
    }
}

#[pymethods]
impl Problem {
    /// `ranges` has the two bounds of each variable, or one pair for them all.
    fn ints<'py>(
        &self,
        name: &Any<'py>,
        axes: Vec<Axis>,
        ranges: Vec<(Any<'py>, Any<'py>)>,
        values: Option<&Any<'py>>,
        is_output: bool,
    ) -> PyResult<Vec<Any<'py>>> {
        check_name(name)?;
        let domains = ranges.iter().map(|(lower, upper)| domain(lower, upper, values)).collect::<PyResult<Vec<_>>>()?;
        let text = if let [(_, text)] = &domains[..] { text } else { "bounds of their own" };
        let made = self.declare(name, &axes, text, is_output, |model, name, place| {
            let var = model.int(&name, for_item(&domains, place).0.clone());
            let name = if name.is_empty() { shown(var, "") } else { name };
            (var.into(), Declared { var, name, bounds: model.variables()[var.index()].bounds })
        })?;
        made.into_iter().map(|variable| variable.into_int(name.py())).collect()
    }

    fn bools<'py>(&self, name: &Any<'py>, axes: Vec<Axis>, is_output: bool) -> PyResult<Vec<Any<'py>>> {
        let made = self.declare(name, &axes, "{False, True}", is_output, |model, name, _| {
            let b = model.bool(&name);
            (b.into(), Condition::new(b, shown(b.var(), &name)))
        })?;
        made.into_iter().map(|condition| from_condition(name.py(), condition)).collect()
    }

    /// `ranges` are as for `ints`.
    fn reals<'py>(
        &self,
        name: &Any<'py>,
        axes: Vec<Axis>,
        ranges: &Any<'py>,
        precision: Option<f64>,
        is_output: bool,
    ) -> PyResult<Vec<Any<'py>>> {
        let end = |bound: Any<'_>, open: f64| if bound.is_none() { Ok(open) } else { bound.extract() };
        let range = |[lower, upper]: [Any<'_>; 2]| Ok(end(lower, f64::NEG_INFINITY)?..=end(upper, f64::INFINITY)?);
        let ranges = each(ranges, |pair| range(fields(pair, "two bounds")?))?;
        let text = if let [range] = &ranges[..] { &format!("{range:?}") } else { "bounds of their own" };
        let made = self.declare(name, &axes, &text.replace("..=", ".."), is_output, |model, name, place| {
            let var = model.real(&name, for_item(&ranges, place).clone());
            precision.into_iter().for_each(|precision| model.set_precision(var, precision));
            (var.into(), RealVar::of(model, var))
        })?;
        made.into_iter().map(|real| real.into_object(name.py())).collect()
    }

    fn sets(&self, name: &Any<'_>, axes: Vec<Axis>, elements: &Any<'_>, is_output: bool) -> PyResult<Vec<Set>> {
        let envelope = objects::values(elements)?;
        self.declare(name, &axes, &text!("the subsets of {envelope}"), is_output, |model, name, _| {
            let var = model.set(&name, envelope.clone());
            (var.into(), Set::new(var, &name, &envelope))
        })
    }

    fn define<'py>(&self, name: &str, value: &Any<'py>) -> PyResult<Any<'py>> {
        let (py, value) = (value.py(), number(value)?);
        let var = match &value {
            Number::Int(sum) => self.int_object(py, self.add(py, |model| model.define(name, sum.expr()))?)?,
            Number::Real(real) => {
                let defined = self.add(py, |model| {
                    let var = model.define_real(name, real.expr());
                    RealVar::of(model, var)
                });
                defined?.into_object(py)?
            }
        };
        self.record(format_args!("{var} = {}", text!("{value}")));
        Ok(var)
    }

    fn set_representation(&self, var: &Bound<'_, IntVar>, representation: &str) -> PyResult<()> {
        let (py, var, representation) =
            (var.py(), var.get().var, REPRESENTATIONS.case(representation).map_err(refused)?);
        if self.state(py)?.has_solver() {
            return Err(mistake("a solver has made its variables, so choose a representation on the model"));
        }
        self.add(py, |model| model.set_representation(var, representation))
    }

    fn variables<'py>(&self, py: Python<'py>) -> PyResult<Vec<Any<'py>>> {
        let model = self.add(py, |model| model.without_constraints())?;
        Ok(crate::inventory::variables(py, &model, |var| model.name(var).is_some(), usize::MAX)?.0)
    }
}
