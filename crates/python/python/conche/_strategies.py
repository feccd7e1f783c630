"""How to search, for those who want to say. The native module reads these classes field by field."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import Any, Literal, TypeAlias

from ._arguments import ordered
from ._types import Number, Operand

VarOrder: TypeAlias = Literal[
    "input", "first_fail", "anti_first_fail", "smallest", "largest", "occurrence", "most_constrained", "max_regret",
    "dom_w_deg", "random",
]  # fmt: skip
ValueOrder: TypeAlias = Literal["min", "max", "middle", "median", "random", "first_range_end", "best", "nearest_mean"]
Operator: TypeAlias = Literal["assign", "exclude", "split", "reverse_split", "random_split"]
Heuristic: TypeAlias = Literal["classic", "conflict_ordering", "activity", "impact", "conflict_driven"]
Exploration: TypeAlias = Literal["depth_first", "limited_discrepancy", "depth_bounded_discrepancy", "best_first"]
Neighborhood: TypeAlias = Literal[
    "random", "propagation", "reverse_propagation", "explanation", "scattered", "consecutive", "constraint_graph",
    "time_window", "resource", "tasks", "arcs", "runs", "routes", "bins", "values",
]  # fmt: skip


@dataclass(frozen=True, eq=False)
class Minimize:
    """An objective of which less is better, for `lexicographic` and `pareto_front`."""

    value: Number


@dataclass(frozen=True, eq=False)
class Maximize:
    """An objective of which more is better, for `lexicographic` and `pareto_front`."""

    value: Number


@dataclass(frozen=True)
class Restarts:
    """The lengths of the runs between restarts: `scale` times the numbers of a `schedule`."""

    schedule: Literal["luby", "geometric", "linear", "constant"] = "luby"
    scale: int = 100
    _: KW_ONLY
    growth: float | None = None
    """That of a geometric schedule is 1.5, and that of Luby's 2."""
    counter: Literal["failures", "nodes", "backtracks", "solutions", "work", "milliseconds"] = "failures"
    at_most: int | None = None
    """The number of restarts after which there are no more."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Search:
    """How a solver is built and how it searches. The default, free search, suits most models.

    A `heuristic`, an `exploration`, `restarts`, `lns` or a branching of the model turns free search off.
    """

    free: bool | None = None
    """Turns free search on or off. A heuristic or a branching then becomes one of its techniques."""
    heuristic: Heuristic | None = None
    """A black-box strategy, in place of the model's branching."""
    exploration: Exploration | None = None
    discrepancies: int | None = None
    """The last pass of an exploration by discrepancies."""
    restarts: Restarts | None = None
    lns: Neighborhood | Sequence[Neighborhood] | None = None
    """The neighbourhoods of large neighbourhood search. Those that have led to solutions are drawn more often."""
    lns_in_turn: bool = False
    """Has them take turns instead."""
    lns_over: Iterable[Operand] | None = None
    """The variables that they work on, if not those of the branching."""
    lns_rounds: Restarts | None = None
    """How long their rounds are."""
    learner: Literal["auto", "none", "backjumping", "dynamic_backtracking", "clauses"] = "auto"
    nogoods: bool = False
    """Whether backjumping and dynamic backtracking also keep the decisions behind each jump."""
    step: int | None = None
    """By how much each solution must beat the last, for an integer objective. With 0, every optimum is listed."""
    engine: str = "layered"
    """The order of propagation: a name, or a description in the engine language."""
    deny_uncovered: bool = False
    """Makes it an error, and not a warning, if the description leaves out a part of the model."""
    switches: Mapping[str, bool] = field(default_factory=dict)
    """Turns mechanisms of the layered engine off or on, by their names in Rust's `Framework`."""
    presolve: bool = True
    relaxation: Literal["auto", "off", "always"] = "auto"
    cuts: Sequence[str] | None = None
    """The only kinds of cutting plane that the relaxation may make."""
    local_search: bool = True
    structural_lns: bool = True
    favor: str | None = None
    """The technique of free search that gets most of the work, by its name in `Answer.techniques`."""
    tree: int | None = None
    """The number of nodes to record for `Answer.tree`."""

    def __post_init__(self) -> None:
        for name in ("lns", "cuts"):
            if isinstance(word := getattr(self, name), str):
                object.__setattr__(self, name, (word,))
        if self.lns_over is not None:
            object.__setattr__(self, "lns_over", list(ordered(self.lns_over)))


@dataclass(frozen=True, eq=False)
class Stage:
    """The arguments of one call of `branch`."""

    xs: list[Any]
    variables: VarOrder
    values: ValueOrder
    operator: Operator
    heuristic: Heuristic | None
    last_conflict: bool
    conflict_ordering: bool
    greedy: bool
    exploration: Exploration | None
    discrepancies: int | None
