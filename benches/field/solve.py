"""Solves a scheduling or routing instance as a user would: through the public API, with the default options.

    python benches/field/solve.py INSTANCE.json SECONDS THREADS

It prints the plan as JSON. benches/field/README.md has the formats.
"""

import gc
import json
import sys
import time
from collections.abc import Sequence
from typing import Any

# The seconds include the imports, and half a second is kept for printing.
DEADLINE = time.monotonic() + float(sys.argv[2]) - 0.5


def plan_tasks(problem: dict[str, Any], threads: int) -> dict[str, Any] | None:
    import conche

    tasks, releases = problem["tasks"], dict(problem.get("releases", []))
    closed, breaks = (conche.Calendar(problem[key]) if problem.get(key) else None for key in ("closed", "breaks"))
    # Enough for the tasks one by one, after all that is closed.
    horizon = max((time for key in ("closed", "breaks", "releases") for _, time in problem.get(key, [])), default=0)
    horizon += len(tasks) * max(map(max, problem.get("setups", [[0]]))) + sum(
        max(0, lag) for *_, lag in problem["lags"]
    )
    horizon += sum(max(mode["length"] for mode in modes) for modes in tasks)

    model = conche.Model()
    steps, choices = [], {}
    users: list[list[tuple[int, conche.Interval, int]]] = [[] for _ in problem["capacities"]]
    for number, modes in enumerate(tasks):
        release = releases.get(number, 0)
        if len(modes) == 1:
            steps.append(model.interval("", release, horizon, modes[0]["length"], breaks=breaks))
            options: Sequence[conche.Interval] = steps[-1:]
        else:
            ways = model.alternatives("", release, horizon, [mode["length"] for mode in modes], breaks=breaks)
            steps.append(ways.interval)
            options, choices[number] = ways.options, ways.choice
        for option, mode in zip(options, modes):
            for resource, amount in mode["uses"]:
                users[resource].append((number, option, amount))

    for capacity, uses in zip(problem["capacities"], users):
        intervals = [option for _, option, _ in uses]
        if capacity > 1 or any(amount != 1 for *_, amount in uses):
            model.post(conche.cumulative([option.demand(amount) for _, option, amount in uses], capacity))
        elif "setups" in problem:
            model.post(conche.Machine(intervals, [problem["families"][use[0]] for use in uses], problem["setups"]))
        else:
            model.post(conche.Machine(intervals))
    if closed is not None:
        model.post(conche.avoid(steps, closed))
    model.post([steps[a].before(steps[b]) for a, b in problem["after"]])
    model.post([steps[a].start + lag <= steps[b].start for a, b, lag in problem["lags"]])
    if "due" in problem:
        model.minimize(conche.sum(weight * steps[task].lateness(time) for task, time, weight in problem["due"]))
    else:
        followed = {a for a, _ in problem["after"]}
        model.minimize(conche.max(step.end for number, step in enumerate(steps) if number not in followed))

    answer = model.solve(time_limit=max(0.1, DEADLINE - time.monotonic()), threads=threads)
    if answer.solution is None:
        return None
    print(answer.techniques(), file=sys.stderr)
    chosen = answer[choices]
    starts = answer[[step.start for step in steps]]
    return {"starts": starts, "modes": [chosen.get(task, 0) for task in range(len(tasks))], "bound": answer.bound}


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
    # Nothing here makes garbage, and looking for it among a million objects takes a second.
    gc.disable()
    with open(sys.argv[1], encoding="utf-8") as file:
        problem = json.load(file)
    plan = (plan_tasks if "tasks" in problem else plan_routes)(problem, int(sys.argv[3]))
    if plan is not None:
        print(json.dumps(plan))
    return 0


if __name__ == "__main__":
    sys.exit(main())
