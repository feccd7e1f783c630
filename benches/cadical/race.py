"""Compare Conche's free search with CaDiCaL on formulas that have only clauses.

Needs the program `cadical`. Each figure is the CPU time of a whole process, which reads its own format. Fails if the
verdicts differ, or if the geometric mean of the ratios is above the target.
"""

import argparse
import random
import resource
import statistics
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

from formulas import FAMILIES, Formula

TARGET_RATIO = 2.0
SHORTEST_SECONDS = 0.05


@dataclass(frozen=True)
class Run:
    """One solver's result on one formula. There is no verdict if its time ran out."""

    seconds: float
    is_satisfiable: bool | None


def dimacs(formula: Formula) -> str:
    """Write the formula for CaDiCaL."""
    lines = [" ".join(map(str, [*clause, 0])) for clause in formula.clauses]
    return "\n".join([f"p cnf {formula.count} {len(lines)}", *lines, ""])


def flatzinc(formula: Formula) -> str:
    """Write the formula for Conche, which checks a solution against every clause."""
    lines = [f"var bool: b{var};" for var in range(1, formula.count + 1)]
    for clause in formula.clauses:
        sides = (",".join(f"b{abs(literal)}" for literal in clause if literal * sign > 0) for sign in (1, -1))
        lines.append("constraint bool_clause([{}],[{}]);".format(*sides))
    return "\n".join([*lines, "solve satisfy;", ""])


def run(command: list[str], satisfiable: str) -> Run:
    """Time a solver that prints this line when it has a solution."""

    def spent() -> float:
        usage = resource.getrusage(resource.RUSAGE_CHILDREN)
        return usage.ru_utime + usage.ru_stime

    before = spent()
    process = subprocess.run(command, stdout=subprocess.PIPE, text=True, check=False)
    seconds = max(spent() - before, SHORTEST_SECONDS)
    # CaDiCaL tells its verdict by the last two.
    if process.returncode not in (0, 10, 20):
        sys.exit(f"{command[0]} failed")
    if "UNSATISFIABLE" in process.stdout:
        return Run(seconds, False)
    return Run(seconds, True if satisfiable in process.stdout else None)


def main() -> None:
    """Run both solvers on each formula, and print a table."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("conche", help="a release build of the program")
    parser.add_argument("--seeds", type=int, default=3, help="the formulas of each family")
    parser.add_argument("--first-seed", type=int, default=0)
    parser.add_argument("--limit", type=int, default=60, help="the seconds of one run")
    args = parser.parse_args()
    ratios = []
    print(f"{'formula':16} {'verdict':8} {'Conche':>8} {'CaDiCaL':>8} {'ratio':>6}")
    with tempfile.TemporaryDirectory() as folder:
        flat, cnf = Path(folder, "formula.fzn"), Path(folder, "formula.cnf")
        for name, (make, size) in FAMILIES.items():
            for seed in range(args.first_seed, args.first_seed + args.seeds):
                formula = make(random.Random(seed), size)
                flat.write_text(flatzinc(formula))
                cnf.write_text(dimacs(formula))
                ours = run([args.conche, "-f", "-t", str(1000 * args.limit), str(flat)], "----------")
                theirs = run(["cadical", "-q", "-n", "-t", str(args.limit), str(cnf)], "s SATISFIABLE")
                if {ours.is_satisfiable, theirs.is_satisfiable} == {True, False}:
                    sys.exit(f"the verdicts on {name} {seed} differ")
                verdict = {True: "sat", False: "unsat", None: "time"}[ours.is_satisfiable]
                ratios.append(ours.seconds / theirs.seconds)
                figures = f"{ours.seconds:8.2f} {theirs.seconds:8.2f} {ratios[-1]:6.2f}"
                print(f"{f'{name} {seed}':16} {verdict:8} {figures}", flush=True)
    mean = statistics.geometric_mean(ratios)
    print(f"geometric mean of the ratios: {mean:.2f}")
    if mean > TARGET_RATIO:
        sys.exit(f"that is above {TARGET_RATIO}")


if __name__ == "__main__":
    main()
