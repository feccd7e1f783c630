//! Ready monitors, which speak in the model's names.

use std::io::{self, Write};

use conche_constraints::real::RealView;
use conche_engine::{Atom, Comparison, IntView, Store};
use conche_lower::Binding;
use conche_model::{Model, Role};
use conche_search::{Phase, State, Step};

use crate::{Error, IntVar, Solver, Status, VERSION};

/// For each variable of the engine, a named variable of the model that is a view of it.
pub(super) struct Labels {
    model: Model,
    entries: Vec<Option<(IntVar, IntView)>>,
}

impl Labels {
    pub(super) fn new(solver: &Solver) -> Self {
        let (model, mut entries) = (solver.model.without_constraints(), vec![None; solver.engine().var_count()]);
        let all = (0..model.var_count()).map(|index| model.var(index));
        for var in model.outputs().chain(all).filter(|&var| model.name(var).is_some()) {
            if let Binding::View(view) = solver.bindings[var] {
                entries[view.var().index()].get_or_insert((var, view));
            }
        }
        Self { model, entries }
    }

    pub(super) fn describe(&self, atom: Atom, store: &Store) -> String {
        let entry = self.entries.get(atom.var().index()).copied().flatten();
        match (entry, store.atom_behind(atom.var())) {
            _ if atom.var() == Atom::TRUE.var() => atom.accepts(0).to_string(),
            (Some((var, view)), _) => {
                let comparison = match atom.comparison() {
                    Comparison::AtLeast if view.is_negated() => Comparison::AtMost,
                    Comparison::AtMost if view.is_negated() => Comparison::AtLeast,
                    same => same,
                };
                let (name, value) = (self.model.name(var).unwrap_or_default(), view.apply(atom.value()));
                if self.model.variables()[var.index()].role == Role::Real {
                    return format!("{name} {comparison} {:?}", RealView::decode(value, value).lower());
                }
                format!("{name} {comparison} {value}")
            }
            (None, Some(behind)) => self.describe(if atom.accepts(1) { behind } else { !behind }, store),
            (None, None) => format!("_{} {} {}", atom.var().index(), atom.comparison(), atom.value()),
        }
    }
}

impl Solver {
    /// Writes a line for each solution from now on: the counts so far, and the named variables that are recorded.
    ///
    /// A failure to write does not disturb the search.
    pub fn show_solutions(&mut self, mut out: impl Write + Send + 'static) {
        let named = |&var: &IntVar| Some((self.model.name(var)?.to_owned(), self.bindings[var]));
        let shown: Vec<(String, Binding)> = self.layout.vars.iter().filter_map(named).collect();
        let own = self.objective;
        self.add_monitor(move |phase, step, state: &State| {
            if (phase, step) != (Phase::After, Step::Solution) {
                return;
            }
            let objective = own.filter(|target| target.real_step.is_none() && state.objective() == Some(target.view));
            let objective =
                objective.map(|target| format!("objective {}, ", target.user_value(state.min(target.view))));
            let values: Vec<String> = shown
                .iter()
                .map(|(name, x)| match *x {
                    Binding::View(codes) if state.is_ordinal(codes.var()) => {
                        format!("{name} in {}", RealView::from_codes(codes).interval(state))
                    }
                    _ => format!("{name} = {}", x.value(state)),
                })
                .collect();
            let crate::Statistics { solutions, nodes, failures, .. } = state.statistics();
            let (objective, values) = (objective.unwrap_or_default(), values.join(", "));
            let _ = writeln!(out, "solution {solutions} ({objective}{nodes} nodes, {failures} failures): {values}");
        });
    }

    /// Writes a line for each decision, refutation, failure and restart from now on, after a dot for each decision
    /// above it. A variable without a name is shown as `_` and a number.
    ///
    /// A failure to write does not disturb the search.
    pub fn show_decisions(&mut self, out: impl Write + Send + 'static) {
        self.trace(Vec::new(), out);
    }

    /// Ends the current solve, and is like [`show_decisions`](Self::show_decisions). Each decision and refutation is
    /// followed by the domains that `vars` have before it.
    pub fn show_decisions_and_domains(
        &mut self,
        vars: impl IntoIterator<Item = IntVar>,
        out: impl Write + Send + 'static,
    ) -> Result<(), Error> {
        let named = |var: IntVar| {
            let name = self.model.name(var).map_or_else(|| format!("_{}", var.index()), str::to_owned);
            Ok((name, self.view(var)?))
        };
        let shown = vars.into_iter().map(named).collect::<Result<_, Error>>()?;
        self.trace(shown, out);
        Ok(())
    }

    /// Writes the version, how the last solve stands, the size of the model, the time that it took to write and to
    /// build, and the [statistics](Self::statistics).
    pub fn write_statistics(&self, mut out: impl Write) -> io::Result<()> {
        let standing = match self.status {
            Status::Complete | Status::Infeasible | Status::Unbounded => "complete",
            _ => "incomplete",
        };
        writeln!(out, "Conche {VERSION}: search {standing} ({:?})", self.status)?;
        let target = self.target.filter(|_| self.several.is_none());
        if let Some((target, best)) = target.zip(self.search.state().best()) {
            let label = if target.is_maximized { "Maximize:" } else { "Minimize:" };
            let (best, bound) = match target.real_step {
                Some(_) => {
                    let best = target.user_real(RealView::least(best));
                    (format!("{best:?}"), self.real_objective_bound().map(|bound| format!("{bound:?}")))
                }
                None => (target.user_value(best).to_string(), self.objective_bound().map(|bound| bound.to_string())),
            };
            let bound = bound.map_or(String::new(), |bound| format!(" (bound {bound})"));
            writeln!(out, "{label}     {best}{bound}")?;
        }
        writeln!(
            out,
            "Model:        {} variables, {} constraints",
            self.model.var_count(),
            self.model.constraint_count()
        )?;
        let [modelling, building] = [self.built.start - self.model.created, self.built.end - self.built.start];
        let [modelling, building] = [modelling, building].map(|time| time.as_secs_f64());
        writeln!(out, "Building:     {modelling:.3} s for the model, {building:.3} s for the solver")?;
        writeln!(out, "{}", self.statistics())
    }

    fn trace(&mut self, shown: Vec<(String, IntView)>, mut out: impl Write + Send + 'static) {
        let labels = Labels::new(self);
        self.add_monitor(move |phase, step, state: &State| {
            let domains = || {
                let each = shown.iter().map(|(name, x)| format!("{name} in {}", state.domain(*x)));
                if shown.is_empty() { String::new() } else { format!("  // {}", each.collect::<Vec<_>>().join(", ")) }
            };
            let line = match (phase, step) {
                (Phase::Before, Step::Down(_)) if state.level() < state.base() => return,
                (Phase::Before, Step::Down(atom)) => format!("try {}{}", labels.describe(atom, state), domains()),
                (Phase::Before, Step::Refute(atom)) => format!("so {}{}", labels.describe(atom, state), domains()),
                (Phase::Before, Step::Contradiction) => "fail".to_owned(),
                (Phase::After, Step::Restart) => "restart".to_owned(),
                _ => return,
            };
            let _ = writeln!(out, "{}{line}", ".".repeat(state.level().saturating_sub(state.base())));
        });
    }
}
