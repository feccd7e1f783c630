"""Shows how the memory of a delivery day grows with its stops, beside that of its matrix.

    python benches/field/memory.py [SECONDS]

Each size is a random day with capacities and windows, and is solved in a process of its own, on Linux.
"""

import resource
import sys
from concurrent.futures import ProcessPoolExecutor

import conche
import numpy as np

SIZES = [500, 1000, 2000, 5000]


def solve(count: int, seconds: float) -> str:
    random = np.random.default_rng(count)
    x, y = random.integers(0, 1000, (2, count + 1))
    distances = np.empty((count + 1, count + 1), dtype=np.int32)
    for place in range(count + 1):
        distances[place] = np.hypot(x - x[place], y - y[place])
    stops = [
        conche.Stop(place, delivery=random.integers(1, 10), service=10, window=(opens, opens + 1000))
        for place, opens in enumerate(random.integers(1000, 6000, count), 1)
    ]
    model = conche.Model()
    routes = model.dispatch("day", distances, [conche.Fleet(count // 10, capacity=100, shift=(0, 9000))], stops)
    model.minimize(routes.total_cost())
    first = []
    model.solve(time_limit=seconds, on_solution=lambda solution: first.append(solution.time))
    peak, matrix = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024, 8 * (count + 1) ** 2 / 2**20
    return f"{count:5} {matrix:9.0f} {peak:7.0f} {first[0]:12.2f}"


def main() -> None:
    print("stops matrix MB peak MB first plan s")
    for count in SIZES:
        with ProcessPoolExecutor(1) as process:
            print(process.submit(solve, count, float(sys.argv[1]) if len(sys.argv) > 1 else 20).result(), flush=True)


if __name__ == "__main__":
    main()
