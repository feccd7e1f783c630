"""Compare Conche with HiGHS on lot sizing, facility location, unit commitment and blending, each at two sizes.

Needs highspy and minizinc. Both solve to optimality on one thread, and a run that does not finish counts as the limit.
Fails if the optima differ, or if the geometric mean of the ratios of processor time is above the target.
"""

import argparse
import statistics
import sys
import tempfile
from pathlib import Path
from random import Random

from families import FAMILIES
from program import Result, flatten, solve_with_conche

TARGET_RATIO = 3.0


def counted(result: Result, limit: float) -> float:
    """The seconds that a run counts as."""
    return result.seconds if result.is_proved else limit


def main() -> None:
    """Print a line for each instance, and the mean."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("conche", type=Path, help="the program to measure")
    parser.add_argument("--seeds", type=int, nargs="+", default=[1, 2, 3])
    parser.add_argument("--limit", type=float, default=60.0, help="the seconds that a run may take")
    parser.add_argument("--flags", default="", help="more flags for Conche")
    args = parser.parse_args()

    ratios: list[float] = []
    print("instance                     conche s   HiGHS s   ratio")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "model.fzn"
        for family, size, seed in [(it, size, seed) for it, sizes in FAMILIES for size in sizes for seed in args.seeds]:
            name, program = f"{family.__name__}-{size[0]}x{size[1]}-{seed}", family(Random(seed), *size)
            flatten(args.conche, program.as_minizinc(), path)
            ours = solve_with_conche(args.conche, path, args.limit, args.flags.split())
            theirs = program.solve_with_highs(args.limit)
            if ours.is_proved and theirs.is_proved and not ours.agrees_with(theirs):
                sys.exit(f"{name}: the optimum is {ours.objective}, but HiGHS finds {theirs.objective}")
            times = [counted(result, args.limit) for result in (ours, theirs)]
            ratios.append(times[0] / times[1])
            print(f"{name:27} {times[0]:9.2f} {times[1]:9.2f} {ratios[-1]:7.2f}", flush=True)
    mean = statistics.geometric_mean(ratios)
    print(f"geometric mean of the ratios: {mean:.2f}")
    if mean > TARGET_RATIO:
        sys.exit(f"the target is {TARGET_RATIO}")


if __name__ == "__main__":
    main()
