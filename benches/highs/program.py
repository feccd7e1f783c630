"""A mixed-integer program, and the ways to solve it with HiGHS and with the `conche` program."""

import math
import re
import resource
import subprocess
import time
from dataclasses import dataclass, field
from pathlib import Path

import highspy
import numpy

Terms = dict[int, float]


@dataclass(frozen=True)
class Column:
    """A variable."""

    lower: float
    upper: float
    is_integer: bool


@dataclass(frozen=True)
class Row:
    """The terms are `<=`, `>=` or `=` to the side."""

    terms: Terms
    relation: str
    side: float


@dataclass(frozen=True)
class Result:
    """How a solve ended. The seconds are processor time."""

    is_proved: bool
    objective: float | None
    seconds: float

    def agrees_with(self, other: "Result") -> bool:
        """Whether both have no solution, or the same value within the tolerances of the solvers."""
        if self.objective is None or other.objective is None:
            return self.objective == other.objective
        return math.isclose(self.objective, other.objective, rel_tol=1e-6, abs_tol=1e-4)


@dataclass
class Program:
    """Minimises the costs."""

    columns: list[Column] = field(default_factory=list)
    rows: list[Row] = field(default_factory=list)
    costs: Terms = field(default_factory=dict)

    def column(self, lower: float, upper: float, cost: float = 0.0, is_integer: bool = False) -> int:
        """Add a variable, and return its number."""
        self.columns.append(Column(lower, upper, is_integer))
        if cost:
            self.costs[len(self.columns) - 1] = cost
        return len(self.columns) - 1

    def switch(self, cost: float = 0.0) -> int:
        """Add a variable that is 0 or 1."""
        return self.column(0, 1, cost, is_integer=True)

    def row(self, terms: Terms, relation: str, side: float) -> None:
        """Add a constraint."""
        self.rows.append(Row(terms, relation, side))

    def as_minizinc(self) -> str:
        """The text of the model."""

        def total(terms: Terms) -> str:
            return "sum([" + ", ".join(f"{float(weight)} * x{column}" for column, weight in terms.items()) + "])"

        lines = []
        for place, column in enumerate(self.columns):
            kind = int if column.is_integer else float
            lines.append(f"var {kind(column.lower)}..{kind(column.upper)}: x{place};")
        lines += [f"constraint {total(row.terms)} {row.relation} {float(row.side)};" for row in self.rows]
        return "\n".join([*lines, f"solve minimize {total(self.costs)};"])

    def solve_with_highs(self, limit: float) -> Result:
        """Solve it to optimality on one thread."""
        highs = highspy.Highs()  # type: ignore[no-untyped-call]
        highs.setOptionValue("output_flag", False)
        highs.setOptionValue("threads", 1)
        highs.setOptionValue("mip_rel_gap", 0.0)
        highs.setOptionValue("time_limit", limit)
        for place, column in enumerate(self.columns):
            highs.addVar(column.lower, column.upper)
            highs.changeColCost(place, self.costs.get(place, 0.0))
            if column.is_integer:
                highs.changeColIntegrality(place, highspy.HighsVarType.kInteger)
        for row in self.rows:
            lower = -math.inf if row.relation == "<=" else row.side
            upper = math.inf if row.relation == ">=" else row.side
            places = numpy.array(list(row.terms), dtype=numpy.int32)
            highs.addRow(lower, upper, len(places), places, numpy.array(list(row.terms.values()), dtype=numpy.float64))
        start = time.process_time()
        highs.run()
        seconds = time.process_time() - start
        status = highs.getModelStatus()
        is_optimal = status == highspy.HighsModelStatus.kOptimal
        objective = highs.getInfo().objective_function_value if is_optimal else None
        return Result(is_optimal or status == highspy.HighsModelStatus.kInfeasible, objective, seconds)


def flatten(conche: Path, model: str, target: Path) -> None:
    """Write the FlatZinc that MiniZinc makes of `model` for Conche."""
    configuration = target.parent / "conche.msc"
    if not configuration.exists():
        subprocess.run([conche, "register", "--dir", target.parent], check=True, capture_output=True)
    source = target.with_suffix(".mzn")
    source.write_text(model)
    command = ["minizinc", "-c", "--solver", str(configuration), str(source), "--fzn", str(target), "-O-"]
    subprocess.run(command, check=True, capture_output=True)


def solve_with_conche(conche: Path, path: Path, limit: float, flags: list[str]) -> Result:
    """Solve a FlatZinc file on one thread. The time includes reading it."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    command = [str(conche), "-s", "-t", str(round(1000 * limit)), *flags, str(path)]
    output = subprocess.run(command, check=True, capture_output=True, text=True).stdout
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    seconds = after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime
    values = re.findall(r"^%%%mzn-stat: objective=(\S+)", output, re.MULTILINE)
    is_proved = "==========" in output or "=====UNSATISFIABLE=====" in output
    return Result(is_proved, float(values[-1]) if values else None, seconds)
