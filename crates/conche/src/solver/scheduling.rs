//! Giving the engine the scheduler that the options ask for.

use conche_dsl::{Description, Diagnostic, Names, Report};
use conche_engine::{Engine, Source, schedulers};
use conche_lower::{Binding, Bindings};

use crate::options::Scheduling;
use crate::{Error, IntVar, Model, Options, OptionsError};

/// What is known to be odd about an engine description.
#[derive(Default)]
pub(super) struct Findings {
    of_text: Vec<Diagnostic>,
    pub(super) report: Report,
}

impl Findings {
    pub(super) fn all(&self) -> Vec<Diagnostic> {
        [self.of_text.clone(), self.report.diagnostics()].concat()
    }
}

/// Sets the scheduler of an engine that holds the lowered model and has not yet propagated.
pub(super) fn install(
    model: &Model,
    bindings: &Bindings,
    options: &Options,
    engine: &mut Engine,
) -> Result<Findings, Error> {
    let mut install_plain = |scheduler| {
        engine.set_scheduler(scheduler);
        Ok(Findings::default())
    };
    let description = match &options.scheduler {
        None => return Ok(Findings::default()),
        Some(Scheduling::Custom(make)) => return install_plain(make()),
        Some(Scheduling::Text(text)) => match schedulers::by_name(text.trim()) {
            Some(native) => return install_plain(native),
            None => &read(text)?,
        },
        Some(Scheduling::Described(description)) => &**description,
    };
    let names = if description.needs_names() { names(model, bindings, engine) } else { Names::new() };
    let scheduler = description.scheduler(names)?;
    let scheduler = if options.denies_uncovered { scheduler.deny_uncovered() } else { scheduler };
    let findings = Findings { of_text: description.warnings().to_vec(), report: scheduler.report() };
    engine.set_scheduler(Box::new(scheduler));
    Ok(findings)
}

fn read(text: &str) -> Result<Description, Error> {
    let name = text.trim();
    if !name.chars().all(|c| c.is_alphanumeric() || "-_".contains(c)) {
        return Ok(Description::parse(text)?);
    }
    Description::bundled(name)
        .ok_or_else(|| OptionsError::UnknownEngine(name.into(), Options::engine_names().collect()).into())
}

fn names(model: &Model, bindings: &Bindings, engine: &Engine) -> Names {
    let mut names = Names::new();
    // A constant has no arcs, and neither has a Boolean that became an atom which no propagator uses.
    let engine_var = |var: IntVar| match bindings[var] {
        Binding::View(view) => (view.var() != conche_engine::IntView::constant(0).var()).then(|| view.var()),
        Binding::Atom { atom, .. } => engine.slot(atom).map(|slot| slot.int().var()),
    };
    for var in (0..model.var_count()).map(|index| model.var(index)) {
        match (model.name(var), engine_var(var)) {
            (Some(name), Some(var)) => names.name_var(var, name),
            (Some(name), None) => names.name_array([], name),
            (None, _) => {}
        }
    }
    for (name, elements) in model.arrays() {
        names.name_array(elements.iter().filter_map(|&var| engine_var(var)), name);
    }
    let mut vars = Vec::new();
    for (index, kind) in model.constraints().iter().enumerate() {
        if let Some(name) = model.constraint_name(model.constraint_id(index)) {
            names.name_source(Source::new(index), name);
        }
        vars.clear();
        kind.for_each_var(|var| vars.push(var.index()));
        vars.sort_unstable();
        vars.dedup();
        names.set_arity(Source::new(index), vars.len());
    }
    names
}
