"""Solves a routing instance as a user would: through the public API, with the default options.

    python benches/field/solve.py INSTANCE.json SECONDS THREADS

It prints the plan as JSON. benches/field/README.md has the formats.
"""

import json
import sys
import time
from typing import Any

# The seconds include the imports, and half a second is kept for printing.
DEADLINE = time.monotonic() + float(sys.argv[2]) - 0.5
NOT_MY_KIND = 4


def plan_routes(problem: dict[str, Any], threads: int) -> dict[str, Any] | None:
    import conche
    import numpy as np

    places, depots = problem["places"], problem["depots"]
    x, y = (np.array([place[axis] for place in places]) for axis in "xy")
    half = 0.5 if problem["rounding"] == "nearest" else 0.0
    distances = np.array([np.hypot(x - a, y - b) * problem["scale"] + half for a, b in zip(x, y)], dtype=np.int64)
    fleets = [
        conche.Fleet(
            fleet["count"],
            fleet["depot"],
            capacity=fleet["capacity"],
            shift=places[fleet["depot"]]["window"],
            max_duration=fleet["max_duration"],
            fixed_cost=fleet["fixed_cost"],
            distance_cost=fleet["unit_cost"],
        )
        for fleet in problem["fleets"]
    ]
    stops = [
        conche.Stop(at, delivery=it["demand"], service=it["service"], window=it["window"], prize=it["prize"])
        for at, it in enumerate(places[depots:], depots)
    ]
    shipments = [conche.Shipment(a - depots, b - depots, amount) for a, b, amount in problem.get("shipments", [])]

    model = conche.Model()
    routes = model.dispatch("day", distances, fleets, stops, shipments)
    model.post([routes.vehicle_of(a - depots) != routes.vehicle_of(b - depots) for a, b in problem.get("apart", [])])
    model.minimize(routes.total_cost())
    answer = model.solve(time_limit=max(0.1, DEADLINE - time.monotonic()), threads=threads)
    if answer.solution is None:
        return None
    print(answer.techniques(), file=sys.stderr)
    trips = answer.solution.timetable(routes).trips
    return {"routes": [[trip.fleet, [visit.place for visit in trip.visits]] for trip in trips], "bound": answer.bound}


def main() -> int:
    with open(sys.argv[1], encoding="utf-8") as file:
        problem = json.load(file)
    if "places" not in problem:
        return NOT_MY_KIND
    plan = plan_routes(problem, int(sys.argv[3]))
    if plan is not None:
        print(json.dumps(plan))
    return 0


if __name__ == "__main__":
    sys.exit(main())
