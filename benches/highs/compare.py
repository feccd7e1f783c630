"""Compare conche-simplex with the dual simplex of HiGHS, from cold and without presolve.

Needs highspy and cargo. Each figure is the least CPU time of repeated solves on one thread, without loading the
problem. Fails if the objectives differ, or if the geometric mean of the ratios is above the target.
"""

import math
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

import highspy

ROOT = Path(__file__).resolve().parents[2]
PATIENCE_SECONDS = 0.1
TARGET_RATIO = 2.0


@dataclass(frozen=True)
class Run:
    """One solver's result on one instance."""

    milliseconds: float
    pivots: int
    objective: float


def bench(*args: str) -> str:
    """Run the crate's benchmark, and return what it prints."""
    command = ["cargo", "bench", "-q", "-p", "conche-simplex", "--profile", "profiling", "--bench", "lp", "--", *args]
    return subprocess.run(command, cwd=ROOT, check=True, stdout=subprocess.PIPE, text=True).stdout


def run_conche(name: str) -> Run:
    """Time conche-simplex on the instance of this name."""
    header, line = bench("cold", name).splitlines()
    fields = dict(zip(header.split(), line.split(), strict=True))
    return Run(float(fields["ms"]), int(fields["pivots"]), float(fields["objective"]))


def run_highs(path: Path) -> Run:
    """Time HiGHS on an MPS file."""
    runs: list[Run] = []
    while sum(run.milliseconds for run in runs) < 1000 * PATIENCE_SECONDS:
        highs = highspy.Highs()  # type: ignore[no-untyped-call]
        highs.setOptionValue("output_flag", False)
        highs.setOptionValue("presolve", "off")
        highs.setOptionValue("solver", "simplex")
        highs.setOptionValue("simplex_strategy", 1)  # The serial dual simplex.
        highs.setOptionValue("threads", 1)
        highs.readModel(str(path))
        start = time.process_time()
        highs.run()
        elapsed = time.process_time() - start
        if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            sys.exit(f"HiGHS did not solve {path.stem}")
        info = highs.getInfo()
        runs.append(Run(1000 * elapsed, info.simplex_iteration_count, info.objective_function_value))
    return min(runs, key=lambda run: run.milliseconds)


def main() -> None:
    """Print a line for each instance, and the mean."""
    ratios: list[float] = []
    print("instance            conche ms  pivots   HiGHS ms  pivots  ratio")
    with tempfile.TemporaryDirectory() as folder:
        bench("write", folder)
        for path in sorted(Path(folder).glob("*.mps")):
            ours, theirs = run_conche(path.stem), run_highs(path)
            if not math.isclose(ours.objective, theirs.objective, rel_tol=1e-8, abs_tol=1e-6):
                sys.exit(f"{path.stem}: the objective is {ours.objective}, but HiGHS finds {theirs.objective}")
            ratio = ours.milliseconds / theirs.milliseconds
            figures = " ".join(f"{run.milliseconds:10.3f} {run.pivots:7}" for run in (ours, theirs))
            print(f"{path.stem:18} {figures} {ratio:6.2f}")
            if not path.stem.startswith("extreme"):
                ratios.append(ratio)
    mean = statistics.geometric_mean(ratios)
    print(f"geometric mean of the ratios, without the extreme shapes: {mean:.2f}")
    if mean > TARGET_RATIO:
        sys.exit(f"the target is {TARGET_RATIO}")


if __name__ == "__main__":
    main()
