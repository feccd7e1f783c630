//! What can be wrong with a model, and the number by which a constraint is named.

use std::ops::RangeInclusive;

use conche_domain::MAX_VALUE;
use conche_engine::Representation;

/// A posted constraint, known by its place in the order of posting. It does not know its model.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ConstraintId(pub(crate) u32);

impl ConstraintId {
    /// How many constraints were posted before it.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A mistake in a model.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum Error {
    /// A constraint cannot be represented.
    #[error("constraint {name}: {fault}")]
    Constraint {
        /// Which one.
        id: ConstraintId,
        /// Its name, or its number if it has none.
        name: String,
        /// What is wrong with it.
        fault: Fault,
    },
    /// Something else of the model cannot be represented.
    #[error(transparent)]
    Model(#[from] Mistake),
}

/// A fault of something that is no constraint.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{subject}: {fault}")]
pub struct Mistake {
    /// What has the fault.
    pub subject: Subject,
    /// What is wrong with it.
    pub fault: Fault,
}

/// What a [`Mistake`] is in. A string is the name that it was given.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Subject {
    /// The declaration of a variable.
    #[error("variable {0}")]
    Variable(String),
    /// A named group of variables.
    #[error("array {0}")]
    Array(String),
    /// An interval, or a task with alternatives.
    #[error("interval {0}")]
    Interval(String),
    /// The length of an interval.
    #[error("the length of interval {0}")]
    Length(String),
    /// Routes.
    #[error("routes {0}")]
    Routes(String),
    /// A load on routes.
    #[error("load {0}")]
    Load(String),
    /// The times on routes.
    #[error("time {0}")]
    Time(String),
    /// A row of a chart.
    #[error("row {0}")]
    Row(String),
    /// The objective.
    #[error("the objective")]
    Objective,
    /// The branching.
    #[error("the branching")]
    Branching,
    /// A hint.
    #[error("a hint")]
    Hint,
    /// The assumption at this place.
    #[error("assumption #{0}")]
    Assumption(usize),
    /// The argument of the method of this name.
    #[error("the argument of `{0}`")]
    Argument(&'static str),
}

impl Subject {
    /// The mistake of its having `fault`.
    pub fn has(self, fault: impl Into<Fault>) -> Mistake {
        Mistake { subject: self, fault: fault.into() }
    }
}

/// What is wrong with an expression or a constraint, before it is known which constraint it is part of.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Fault {
    /// A variable belongs to another model.
    #[error("a variable belongs to another model")]
    Foreign,
    /// The arithmetic that built an expression overflowed.
    #[error("a coefficient or a constant overflows 64 bits")]
    Overflow,
    /// Its values do not fit the range of the integers.
    #[error("its coefficients or values are too large (values lie within ±2^62)")]
    TooLarge,
    /// It is not linear, or is made of several constraints, in a place that takes neither.
    #[error("it is not linear; give its value a variable with `Model::define`")]
    NotFlat,
    /// It may have no value, in a place that needs one.
    #[error(
        "it may be undefined, since a divisor can be 0, or an index or an argument out of range; \
         `Model::define` gives it a variable and rules that out"
    )]
    Undefined,
    /// A solution was asked for intervals whose variables it does not have.
    #[error("the solution does not record one of its intervals")]
    NotRecorded,
    /// A solution was asked for routes whose variables it does not have.
    #[error("the solution does not record the routes")]
    RoutesNotRecorded,
    /// It nests deeper than this.
    #[error("it nests more than {0} deep")]
    TooDeep(usize),
    /// One of its arguments is wrong, or they do not go together.
    #[error(transparent)]
    Arguments(Box<BadArgument>),
    /// A solution breaks the constraint with this text.
    #[error("a solution breaks `{0}`; {BLAME}")]
    Broken(Box<str>),
    /// A solution gives it this value, which it cannot have.
    #[error("a solution gives it the wrong value {0}; {BLAME}")]
    WrongValue(i64),
}

const BLAME: &str = "that is a fault of a propagator or of the solver, and not of the model";

impl From<BadArgument> for Fault {
    fn from(cause: BadArgument) -> Self {
        Self::Arguments(Box::new(cause))
    }
}

/// What is wrong with the arguments of a declaration or of a constraint. A `name` is that of its function.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each message says what its variant and its fields mean")]
pub enum BadArgument {
    #[error("`{name}` has {count} {items} but {other_count} {others}")]
    UnequalLengths { name: &'static str, count: usize, items: &'static str, other_count: usize, others: &'static str },
    #[error("`{name}` has no values")]
    NoValues { name: &'static str },
    #[error("`{name}` {usage} state {state}, but there are {states} states")]
    MissingState { name: &'static str, usage: &'static str, state: usize, states: usize },
    #[error("`{name}` has two transitions from state {state} for the value {value}")]
    TwoTransitions { name: &'static str, state: usize, value: i64 },
    #[error("edge {edge} of `{name}` ends at node {node}, but there are {nodes} nodes")]
    MissingNode { name: &'static str, edge: usize, node: usize, nodes: usize },
    #[error("the initial level {initial} of `reservoir` is not in {levels:?}")]
    InitialLevel { initial: i64, levels: RangeInclusive<i64> },
    #[error("its times must have bounds")]
    UnboundedTimes,
    #[error("a setup time after interval {interval} is {time}")]
    NegativeSetup { interval: usize, time: i64 },
    #[error("interval {interval} is of family {family}, but the {what}s have {rows} rows")]
    FamilyWithoutRow { what: &'static str, interval: usize, family: usize, rows: usize },
    #[error("row {row} of the {what}s has {entries} entries, but there are {rows} rows")]
    RaggedSetups { what: &'static str, row: usize, entries: usize, rows: usize },
    #[error("the machine has no families; give it `setups` first")]
    NoFamilies,
    #[error("a break must lie within ±{MAX_VALUE}; `avoid` takes a closure that never ends")]
    EndlessBreak,
    #[error("each of its starts lies in a break")]
    AllStartsInBreaks,
    #[error("the shifts leave a capacity of {capacity} from time {time}")]
    NegativeCapacityFrom { time: i64, capacity: i64 },
    #[error("the breakpoints of `piecewise` must ascend, but {later} follows {earlier}")]
    UnorderedBreakpoints { earlier: i64, later: i64 },
    #[error("its length is {0}")]
    NegativeLength(i64),
    #[error("it has no alternatives")]
    NoAlternatives,
    #[error("they need a depot and a vehicle")]
    NoDepotOrVehicle,
    #[error("the demand of place {place} is {demand}")]
    NegativeDemand { place: usize, demand: i64 },
    #[error("the capacity is {0}")]
    NegativeCapacity(i64),
    #[error("the window {window:?} of place {place} is empty")]
    EmptyWindow { place: usize, window: RangeInclusive<i64> },
    #[error("{part}: {cause}")]
    Within { part: String, cause: Box<BadArgument> },
    #[error("there is no {what} {number}, since there are {count}")]
    Unknown { what: &'static str, number: usize, count: usize },
    #[error("{what} is {value}, but must be from {} to {}", range.start(), range.end())]
    OutOfRange { what: String, value: i64, range: RangeInclusive<i64> },
    #[error("the {what} have {rows} rows, but there are {places} places")]
    MatrixSize { what: String, rows: usize, places: usize },
    #[error("its {what} {times:?} is empty")]
    EmptyTimes { what: &'static str, times: RangeInclusive<i64> },
    #[error("its capacity has {given} amounts, but there are {kinds} kinds of load")]
    CapacityLacksKinds { given: usize, kinds: usize },
    #[error("it has a cost of lateness, but no window")]
    LatenessWithoutWindow,
    #[error("{0} is already an end of a shipment")]
    StopShippedTwice(String),
    #[error("they may have at most {0} vehicles")]
    TooManyVehicles(usize),
    #[error("these routes were given no {0}")]
    NotOnRoutes(&'static str),
    #[error("the routes of a dispatch take their times from its stops and fleets")]
    TimesOfDispatch,
    #[error("the position of place {0} is infinite or NaN")]
    NoPosition(usize),
    #[error("a rule on routes lacks an entry for one of their nodes or vehicles, or delivers a negative amount")]
    IncompleteRule,
    #[error("`{name}` takes nodes below {most}, but one is {node}")]
    NodeTooLarge { name: &'static str, node: usize, most: usize },
    #[error("`diffn_strict` takes no optional rectangles")]
    OptionalInStrict,
    #[error("no constraint is called `{0}`")]
    UnknownRule(String),
    #[error("values must lie within ±{MAX_VALUE}")]
    ValueOutOfRange,
    #[error("it is too wide for a {0:?}")]
    TooWide(Representation),
    #[error("the elements of a set must lie within ±{MAX_VALUE}")]
    ElementOutOfRange,
    #[error("a set may have at most {0} possible elements")]
    SetTooLarge(u64),
    #[error("the sets of a model may have {0} possible elements in all")]
    SetsTooLarge(u64),
    #[error("a real constant is infinite or NaN")]
    NotFinite,
    #[error("a bound is NaN")]
    NanBound,
    #[error("the {what} must be finite and at least 0, but is {value}")]
    BadTolerance { what: &'static str, value: f64 },
}
