//! A model as a directed graph, with colours on its nodes and labels on its edges, in time linear in that graph.
//!
//! The graph says all that the model says, so each of its automorphisms is a symmetry. A constraint is a tree whose
//! leaves are variables and their values. Arguments that may trade places have one label, and a constraint that is
//! not known here has a colour of its own and a label for each occurrence, which keeps its variables where they are.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::sync::Arc;

use conche_model::constraints::Task;
use conche_model::{BoolVar, Expr, Function, Global, IntVar, Kind, Model, Relation, Role, Variable};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::Position;

/// A larger graph is given up.
const MOST_EDGES: usize = 1_000_000;
/// The values of a variable that has more never trade places.
const MOST_VALUES: u64 = 128;
/// A constraint that lies deeper in another counts as unknown, which keeps the stack small.
const DEEPEST: usize = 16;

pub(super) type Node = u32;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Edge {
    pub(super) from: Node,
    pub(super) to: Node,
    pub(super) label: i64,
}

pub(super) struct Graph {
    /// Two nodes have the same number exactly if they have the same [`Colour`]. The variables come first.
    pub(super) colours: Vec<u32>,
    pub(super) edges: Vec<Edge>,
    /// The most used come first, since to settle those settles most. Ties go by variable, and then by value.
    pub(super) positions: Vec<(Node, Position)>,
}

#[derive(PartialEq, Eq, Hash)]
enum Colour {
    /// No other node has it.
    Unique(Node),
    /// A variable whose values count as numbers, with its domain, and one of its values.
    Number(Vec<(i64, i64)>),
    Digit(i64),
    /// A variable whose values are only names, and one of those.
    Choice,
    Name,
    /// A constraint or a part of one, with its constants.
    Part(&'static str, SmallVec<[i64; 2]>),
}

struct Builder<'a> {
    model: &'a Model,
    graph: Graph,
    palette: FxHashMap<Colour, u32>,
    /// Whether some constraint reads each variable as a number.
    is_number: Vec<bool>,
    /// The nodes of each variable's values, once a constraint has named one.
    values: Vec<Vec<(i64, Node)>>,
}

impl Graph {
    /// There is none for a model with sets or reals, or if it would be too large.
    pub(super) fn new(model: &Model) -> Option<Self> {
        let count = model.var_count();
        if model.variables().iter().any(|variable| variable.role != Role::Int) {
            return None;
        }
        let mut builder = Builder {
            model,
            graph: Self { colours: vec![0; count], edges: Vec::new(), positions: Vec::new() },
            palette: FxHashMap::default(),
            is_number: vec![false; count],
            values: vec![Vec::new(); count],
        };
        for kind in model.constraints().iter() {
            builder.constraint(kind, 0)?;
        }
        if let Some(objective) = model.objective() {
            let node = builder.part("objective", &[]);
            builder.terms(node, objective.expr())?;
        }
        builder.colour_variables();
        let mut graph = builder.graph;
        let mut uses = vec![0_u32; graph.colours.len()];
        graph.edges.iter().for_each(|edge| uses[edge.to as usize] += 1);
        graph.positions.sort_by_key(|&(node, _)| Reverse(uses[node as usize]));
        Some(graph)
    }
}

/// Reading such a domain for each use, or for each variable that shares it, would take quadratic time.
fn has_many_ranges(variable: &Variable) -> bool {
    variable.values.as_ref().is_some_and(|values| values.ranges().len() as u64 > MOST_VALUES)
}

impl Builder<'_> {
    fn number(&mut self, colour: Colour) -> u32 {
        let next = self.palette.len() as u32;
        *self.palette.entry(colour).or_insert(next)
    }

    fn node(&mut self, colour: Colour) -> Node {
        let number = self.number(colour);
        self.graph.colours.push(number);
        self.graph.colours.len() as Node - 1
    }

    fn part(&mut self, name: &'static str, constants: &[i64]) -> Node {
        self.node(Colour::Part(name, constants.into()))
    }

    fn edge(&mut self, from: Node, label: i64, to: Node) -> Option<()> {
        self.graph.edges.push(Edge { from, to, label });
        (self.graph.edges.len() <= MOST_EDGES).then_some(())
    }

    fn var(&mut self, from: Node, label: i64, var: IntVar) -> Option<()> {
        self.is_number[var.index()] = true;
        self.edge(from, label, var.index() as Node)
    }

    fn literal(&mut self, from: Node, literal: BoolVar) -> Option<()> {
        self.var(from, literal.is_negated().into(), literal.var())
    }

    fn terms(&mut self, from: Node, expr: &Expr) -> Option<()> {
        expr.terms().iter().try_for_each(|&(weight, var)| self.var(from, weight, var))
    }

    fn argument(&mut self, from: Node, label: i64, expr: &Expr) -> Option<()> {
        let sum = self.part("sum", &[expr.constant()?]);
        self.terms(sum, expr)?;
        self.edge(from, label, sum)
    }

    /// A node whose `ordered` arguments keep their places, while the `alike` ones may trade theirs.
    fn call<'e>(
        &mut self,
        name: &'static str,
        constants: &[i64],
        ordered: impl IntoIterator<Item = &'e Expr>,
        alike: impl IntoIterator<Item = &'e Expr>,
    ) -> Option<Node> {
        let node = self.part(name, constants);
        ordered.into_iter().zip(1..).try_for_each(|(expr, place)| self.argument(node, place, expr))?;
        alike.into_iter().try_for_each(|expr| self.argument(node, 0, expr))?;
        Some(node)
    }

    /// Whether `expr` has one variable, which has few values and is no Boolean.
    fn has_cases(&self, expr: &Expr) -> bool {
        let &[(weight, var)] = expr.terms() else { return false };
        let variable = &self.model.variables()[var.index()];
        let numbers = [weight, variable.bounds.0, variable.bounds.1, expr.constant().unwrap_or(i64::MAX)];
        numbers.iter().all(|number| number.unsigned_abs() < 1 << 30)
            && variable.is_default()
            && self.model.as_bool(var).is_none()
            && !has_many_ranges(variable)
            && variable.values.as_ref().map_or(variable.width() + 1, |values| values.size()) <= MOST_VALUES
    }

    /// Each value of an expression that [has cases](Self::has_cases), with the node that is true when it takes that.
    fn cases(&mut self, expr: &Expr) -> Option<Vec<(i64, Node)>> {
        let ((weight, var), constant) = (expr.terms()[0], expr.constant()?);
        if self.values[var.index()].is_empty() {
            for value in self.model.variables()[var.index()].domain().iter() {
                let node = self.node(Colour::Name);
                self.edge(var.index() as Node, 0, node)?;
                self.values[var.index()].push((value, node));
            }
        }
        Some(self.values[var.index()].iter().map(|&(value, node)| (weight * value + constant, node)).collect())
    }

    /// A node with a child for each value, which has the cases of `xs` that take it.
    fn by_values(&mut self, name: &'static str, constants: &[i64], xs: &[Expr]) -> Option<Node> {
        let (node, mut groups) = (self.part(name, constants), BTreeMap::new());
        for x in xs {
            for (value, case) in self.cases(x)? {
                let group = *groups.entry(value).or_insert_with(|| self.part("value", &[]));
                self.edge(group, 0, case)?;
            }
        }
        groups.into_values().try_for_each(|group| self.edge(node, 0, group))?;
        Some(node)
    }

    fn constraint(&mut self, kind: &Kind, depth: usize) -> Option<Node> {
        const CHILD: i64 = 2;
        let (node, children): (Node, &[Kind]) = match kind {
            _ if depth > DEEPEST => return self.unknown(kind),
            Kind::Linear { sum, relation, .. } => return self.comparison(sum, *relation),
            Kind::Global { global, .. } => return self.global(kind, global),
            Kind::Clause(literals) => {
                let node = self.part("clause", &[]);
                literals.iter().try_for_each(|&literal| self.literal(node, literal))?;
                (node, &[])
            }
            Kind::Member { expr, values, .. } => {
                let ends: Vec<i64> = values.ranges().iter().flat_map(|&(first, last)| [first, last]).collect();
                (self.call("member", &ends, [expr], [])?, &[])
            }
            Kind::Any(parts) => (self.part("any", &[]), parts),
            Kind::Iff(pair) => (self.part("iff", &[]), &pair[..]),
            Kind::Not(inner) => (self.part("not", &[]), std::slice::from_ref(inner)),
            Kind::Reified { holds, inner, both_ways } => {
                let node = self.part("reified", &[i64::from(*both_ways)]);
                self.literal(node, *holds)?;
                (node, std::slice::from_ref(inner))
            }
            Kind::Parts(_) | Kind::Set(_) | Kind::Real(_) | Kind::Invalid(_) => return None,
        };
        for child in children {
            let child = self.constraint(child, depth + 1)?;
            self.edge(node, CHILD, child)?;
        }
        Some(node)
    }

    fn comparison(&mut self, sum: &Expr, relation: Relation) -> Option<Node> {
        let (code, constant) = (relation as i64, sum.constant()?);
        if relation != Relation::AtMost && self.has_cases(sum) {
            let node = self.part("is zero", &[code]);
            self.cases(sum)?.into_iter().filter(|case| case.0 == 0).try_for_each(|case| self.edge(node, 0, case.1))?;
            return Some(node);
        }
        if let (&[(a @ (1 | -1), x), (b @ (1 | -1), y)], false) = (sum.terms(), relation == Relation::AtMost) {
            let sides = [a * x + constant, -b * y];
            if sides.iter().all(|side| self.has_cases(side)) {
                return self.by_values("are equal", &[code], &sides);
            }
        }
        let node = self.part("linear", &[code, constant]);
        self.terms(node, sum)?;
        Some(node)
    }

    fn global(&mut self, kind: &Kind, global: &Global) -> Option<Node> {
        // Tables and diagrams are the same if they are shared. Reading them would cost more than all else.
        fn address<T: ?Sized>(data: &Arc<T>) -> [i64; 1] {
            [Arc::as_ptr(data).addr() as i64]
        }
        let have_cases = |xs: &[Expr]| xs.iter().all(|x| self.has_cases(x));
        match global {
            Global::AllDifferent { xs } if have_cases(xs) => self.by_values("all different", &[], xs),
            Global::AllDifferent { xs } => self.call("distinct", &[], [], xs),
            Global::BinPacking { bins, weights, loads } if have_cases(bins) => self.packing(bins, weights, loads),
            Global::Lookup { index, result, table } if self.has_cases(index) => self.lookup(index, table, result),
            Global::Lookup { index, result, table } => self.call("lookup", &address(table), [index, result], []),
            Global::Element { index, result, xs } => {
                self.call("element", &[], [index, result].into_iter().chain(&**xs), [])
            }
            Global::Function { function: Function::Times, x, y, result } => self.call("times", &[], [result], [x, y]),
            Global::Function { function, x, y, result } => {
                self.call("function", &[*function as i64], [x, y, result], [])
            }
            Global::Abs { x, result } => self.call("abs", &[], [x, result], []),
            Global::Extremum { extreme, result, xs } => self.call("extremum", &[*extreme as i64], [result], xs),
            Global::Odd { xs } => self.call("odd", &[], [], xs),
            Global::Count { value, tally, n, xs } => self.call("count", &[*tally as i64], [value, n], xs),
            Global::NValue { count, xs } => self.call("n values", &[], [count], xs),
            Global::Table { xs, tuples, .. } => self.call("table", &address(tuples), xs, []),
            Global::Forbidden { xs, tuples } => self.call("forbidden", &address(tuples), xs, []),
            Global::Diagram { xs, diagram, total: None } => self.call("diagram", &address(diagram), xs, []),
            Global::Disjunctive { tasks, is_strict } => {
                let node = self.part("disjunctive", &[i64::from(*is_strict)]);
                self.tasks(node, tasks)
            }
            Global::Cumulative { capacity, tasks } => {
                let node = self.call("cumulative", &[], [capacity], [])?;
                self.tasks(node, tasks)
            }
            Global::ArgExtremum { .. }
            | Global::Among { .. }
            | Global::Cardinality { .. }
            | Global::CardinalityBetween { .. }
            | Global::AllDifferentExcept { .. }
            | Global::Inverse { .. }
            | Global::Assignment { .. }
            | Global::Increasing { .. }
            | Global::Lex { .. }
            | Global::ValuePrecedeChain { .. }
            | Global::SeqPrecedeChain { .. }
            | Global::Diffn { .. }
            | Global::BinPacking { .. }
            | Global::Circuit { .. }
            | Global::Subcircuit { .. }
            | Global::Routed(_)
            | Global::Sequence { .. }
            | Global::TotalSetup { .. }
            | Global::Successors { .. }
            | Global::Batches { .. }
            | Global::Avoid { .. }
            | Global::Elapsed { .. }
            | Global::Diagram { .. }
            | Global::Graph { .. }
            | Global::Custom { .. } => self.unknown(kind),
        }
    }

    fn tasks(&mut self, resource: Node, tasks: &[Task]) -> Option<Node> {
        for task in tasks {
            let node = self.call("task", &[], [&task.start, &task.duration, &task.demand, &task.present], [])?;
            self.edge(resource, 0, node)?;
        }
        Some(resource)
    }

    /// An index outside the table is a case without an edge.
    fn lookup(&mut self, index: &Expr, table: &[i64], result: &Expr) -> Option<Node> {
        let node = self.call("entry", &[], [result], [])?;
        for (place, case) in self.cases(index)? {
            if let Some(&entry) = usize::try_from(place).ok().and_then(|place| table.get(place)) {
                self.edge(node, entry, case)?;
            }
        }
        Some(node)
    }

    /// Each bin has its load and the cases that fill it. A case that names no bin hangs from the root.
    fn packing(&mut self, bins: &[Expr], weights: &[i64], loads: &[Expr]) -> Option<Node> {
        let (root, mut nodes) = (self.part("packing", &[]), Vec::new());
        for load in loads {
            let bin = self.call("bin", &[], [load], [])?;
            self.edge(root, 0, bin)?;
            nodes.push(bin);
        }
        for (bin, &weight) in bins.iter().zip(weights) {
            for (place, case) in self.cases(bin)? {
                let node = usize::try_from(place).ok().and_then(|place| nodes.get(place));
                self.edge(node.copied().unwrap_or(root), weight, case)?;
            }
        }
        Some(root)
    }

    fn unknown(&mut self, kind: &Kind) -> Option<Node> {
        let (node, mut vars) = (self.node(Colour::Unique(self.graph.colours.len() as Node)), Vec::new());
        kind.for_each_var(|var| vars.push(var));
        vars.into_iter().zip(0..).try_for_each(|(var, place)| self.var(node, place, var))?;
        Some(node)
    }

    /// Only now is it known which variables count as numbers. One that nothing names stays where it is.
    fn colour_variables(&mut self) {
        for (index, variable) in self.model.variables().iter().enumerate() {
            let (var, node, values) = (self.model.var(index), index as Node, std::mem::take(&mut self.values[index]));
            let colour = if has_many_ranges(variable) {
                Colour::Unique(node)
            } else if self.is_number[index] {
                for (value, case) in values {
                    self.graph.colours[case as usize] = self.number(Colour::Digit(value));
                }
                if variable.width() > 0 {
                    self.graph.positions.push((node, Position::Var(var)));
                }
                Colour::Number(variable.domain().ranges().to_vec())
            } else if values.is_empty() {
                Colour::Unique(node)
            } else {
                self.graph.positions.extend(values.iter().map(|&(value, case)| (case, Position::Value(var, value))));
                Colour::Choice
            };
            self.graph.colours[index] = self.number(colour);
        }
    }
}
