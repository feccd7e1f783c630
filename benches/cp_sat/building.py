"""Times the building of one model from Python, with Conche and with CP-SAT.

    pip install ./crates/python ortools
    python benches/cp_sat/building.py [--size 100000] [--rounds 5]

The model has as many constraints as variables: sums, disequalities and implications in turn. Its objective names every
variable. The builders take turns, and each gets the median of its processor times.
"""

import argparse
import gc
import statistics
import time
from collections.abc import Callable

import conche
from ortools.sat.python import cp_model


def with_conche(size: int) -> object:
    model = conche.Model()
    xs = [model.int(f"x{i}", 0, 100) for i in range(size - size // 4)]
    flags = [model.bool(f"b{i}") for i in range(size // 4)]
    for i in range(size):
        x, y, z = xs[i % len(xs)], xs[(7 * i + 1) % len(xs)], xs[(13 * i + 2) % len(xs)]
        if i % 3 == 0:
            model.post(x + 2 * y - z <= 150)
        elif i % 3 == 1:
            model.post(x != y + 1)
        else:
            model.post(flags[i % len(flags)].implies(x + 3 <= z))
    model.minimize(sum((i % 9 + 1) * x for i, x in enumerate(xs)) - sum(flags))
    return model


def with_cp_sat(size: int) -> object:
    model = cp_model.CpModel()
    xs = [model.new_int_var(0, 100, f"x{i}") for i in range(size - size // 4)]
    flags = [model.new_bool_var(f"b{i}") for i in range(size // 4)]
    for i in range(size):
        x, y, z = xs[i % len(xs)], xs[(7 * i + 1) % len(xs)], xs[(13 * i + 2) % len(xs)]
        if i % 3 == 0:
            model.add(x + 2 * y - z <= 150)
        elif i % 3 == 1:
            model.add(x != y + 1)
        else:
            model.add(x + 3 <= z).only_enforce_if(flags[i % len(flags)])
    model.minimize(sum((i % 9 + 1) * x for i, x in enumerate(xs)) - sum(flags))
    return model


def seconds(build: Callable[[int], object], size: int) -> float:
    gc.collect()
    start = time.process_time()
    model = build(size)
    end = time.process_time()
    del model
    return end - start


def main() -> None:
    parser = argparse.ArgumentParser(description="Times the building of a model with Conche and with CP-SAT.")
    parser.add_argument("--size", type=int, default=100_000, help="the number of variables, and of constraints")
    parser.add_argument("--rounds", type=int, default=5)
    args = parser.parse_args()
    rounds = [(seconds(with_conche, args.size), seconds(with_cp_sat, args.size)) for _ in range(args.rounds)]
    ours, theirs = (statistics.median(times) for times in zip(*rounds, strict=True))
    print(f"Conche {ours:.2f} s, CP-SAT {theirs:.2f} s: {theirs / ours:.1f} times as fast")


if __name__ == "__main__":
    main()
