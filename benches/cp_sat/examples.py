"""Races the four larger examples of `crates/conche/examples` against CP-SAT, on the same problems and data.

    cargo build --release -p conche --examples
    python benches/cp_sat/examples.py target/release/examples [--seconds 20] [--seed 1] [NAME...]

CP-SAT has one worker, and runs twice: plain, and with its whole portfolio interleaved. All three runs start together,
so that they share the machine alike.
"""

import argparse
import itertools
import json
import math
import subprocess
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from ortools.sat.python import cp_model
from ortools.sat.python.cp_model import CpModel, IntervalVar, IntVar, LinearExprT


class Random:
    """The generator of the examples."""

    def __init__(self, seed: int) -> None:
        self.state = seed

    def within(self, low: int, high: int) -> int:
        self.state = (self.state * 6364136223846793005 + 1442695040888963407) % 2**64
        return low + (self.state >> 33) % (high - low + 1)

    def below(self, count: int) -> int:
        return self.within(0, count - 1)


def flexible_job_shop(random: Random) -> CpModel:
    jobs, steps, machines, families, horizon = 20, 8, 10, 5, 2000
    changeover = [[0 if a == b else random.within(5, 10) for b in range(families)] for a in range(families)]
    model = CpModel()
    offers: list[list[tuple[int, IntVar, int, IntVar]]] = [[] for _ in range(machines)]
    ends: list[LinearExprT] = []
    for job in range(jobs):
        ready: LinearExprT = 0
        for _ in range(steps):
            first_machine = random.below(machines)
            durations = [random.within(5, 30) for _ in range(random.within(1, 3))]
            start = model.new_int_var(0, horizon, "")
            length = model.new_int_var_from_domain(cp_model.Domain.from_values(durations), "")
            chosen = [model.new_bool_var("") for _ in durations]
            model.add_exactly_one(chosen)
            for offset, (duration, is_chosen) in enumerate(zip(durations, chosen)):
                model.add(length == duration).only_enforce_if(is_chosen)
                offers[(first_machine + offset) % machines].append((job % families, start, duration, is_chosen))
            model.add(start >= ready)
            ready = start + length
        ends.append(ready)
    for offered in offers:
        model.add_no_overlap(model.new_optional_fixed_size_interval_var(s, d, p, "") for _, s, d, p in offered)
        for (f, s, d, p), (g, t, e, q) in itertools.combinations(offered, 2):
            if f != g:
                is_first = model.new_bool_var("")
                model.add(s + d + changeover[f][g] <= t).only_enforce_if([p, q, is_first])
                model.add(t + e + changeover[g][f] <= s).only_enforce_if([p, q, ~is_first])
    makespan = model.new_int_var(0, horizon + 30, "")
    model.add_max_equality(makespan, ends)
    model.minimize(makespan)
    return model


def roster(random: Random) -> CpModel:
    nurses, days = 30, 28
    off, early, late, night = range(4)
    model = CpModel()
    shifts = [[[model.new_bool_var("") for _ in range(4)] for _ in range(days)] for _ in range(nurses)]
    penalties: list[LinearExprT] = []

    def pay_unless(price: int, *clause: cp_model.LiteralT) -> None:
        is_broken = model.new_bool_var("")
        model.add_bool_or([*clause, is_broken])
        penalties.append(price * is_broken)

    for day in range(days):
        for shift, usual in [(early, 8), (late, 6), (night, 4)]:
            model.add(sum(own[day][shift] for own in shifts) >= usual + random.within(-1, 1))
    for own in shifts:
        rests = [today[off] for today in own]
        for today in own:
            model.add_exactly_one(today)
        for today, tomorrow in itertools.pairwise(own):
            model.add_implication(today[late], ~tomorrow[early])
            model.add_at_most_one([today[night], tomorrow[early], tomorrow[late]])
        for day in range(days - 5):
            model.add_bool_or(rests[day : day + 6])
        model.add(sum(today[night] for today in own) <= 6)

        deviation = model.new_int_var(0, days, "")
        model.add_abs_equality(deviation, days - sum(rests) - random.within(15, 20))
        penalties.append(10 * deviation)
        for day in range(1, days - 1):
            pay_unless(4, rests[day], ~rests[day - 1], ~rests[day + 1])
            pay_unless(3, ~rests[day], rests[day - 1], rests[day + 1])
        for saturday in range(5, days, 7):
            pay_unless(6, rests[saturday], ~rests[saturday + 1])
            pay_unless(6, ~rests[saturday], rests[saturday + 1])
        for _ in range(8):
            day, wish = random.below(days), random.within(off, late)
            penalties.append(random.within(1, 5) * (1 - own[day][wish]))
    model.minimize(sum(penalties))
    return model


def deliveries(random: Random) -> CpModel:
    customers, vans, capacity, day, unloading = 100, 20, 200, 600, 10
    model = CpModel()
    positions, demands, times = [(50, 50)], [0], [model.new_constant(0)]
    for _ in range(customers):
        positions.append((random.below(101), random.below(101)))
        demands.append(random.within(5, 35))
        opens = random.within(30, 400)
        times.append(model.new_int_var(opens, opens + random.within(60, 120), ""))
    loads = [model.new_int_var(demand, capacity, "") for demand in demands]
    arcs, costs = [], []
    for a, b in itertools.permutations(range(customers + 1), 2):
        distance = math.isqrt(sum((p - q) ** 2 for p, q in zip(positions[a], positions[b])))
        is_driven = model.new_bool_var("")
        arcs.append((a, b, is_driven))
        costs.append(distance * is_driven)
        arrival = times[a] + distance + (unloading if a else 0)
        model.add(arrival <= (times[b] if b else day)).only_enforce_if(is_driven)
        if a and b:
            model.add(loads[b] >= loads[a] + demands[b]).only_enforce_if(is_driven)
    model.add_multiple_circuit(arcs)
    model.add(sum(is_driven for a, _, is_driven in arcs if a == 0) <= vans)
    model.minimize(sum(costs))
    return model


def replan(random: Random, plan: list[int]) -> CpModel:
    crews, crew_size, horizon, today, away, price_of_a_day = 4, 16, 600, 20, (30, 60), 20
    model = CpModel()
    tasks: list[IntervalVar] = []
    demands: list[list[int]] = [[] for _ in range(crews)]
    ends: list[LinearExprT] = []
    moves = []
    for number, planned in enumerate(plan):
        start = model.new_constant(planned) if planned < today else model.new_int_var(today, horizon, "")
        if planned >= today:
            model.add_hint(start, planned)
        duration = random.within(1, 10)
        task = model.new_fixed_size_interval_var(start, duration, "")
        for _ in range(2 if number >= 10 else 0):
            model.add(ends[random.below(number)] <= start)
        for crew in demands:
            crew.append(max(0, random.within(-4, 9)))
        tasks.append(task)
        ends.append(start + duration)
        moves.append(model.new_int_var(0, horizon, ""))
        model.add_abs_equality(moves[-1], start - planned)
    absence = model.new_fixed_size_interval_var(away[0], away[1] - away[0], "")
    for number, crew in enumerate(demands):
        model.add_cumulative([*tasks, absence], [*crew, 6 if number == 0 else 0], crew_size)
    end = model.new_int_var(0, horizon + 10, "")
    model.add_max_equality(end, ends)
    model.minimize(sum(moves) + price_of_a_day * end)
    return model


def cp_sat(model: CpModel, seconds: int, interleaves: bool) -> str:
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = seconds
    solver.parameters.num_workers = 1
    solver.parameters.interleave_search = interleaves
    status = solver.solve(model)
    if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return "none"
    return f"{solver.objective_value:.0f}{' (optimal)' if status == cp_model.OPTIMAL else ''}"


BUILDERS = {"flexible_job_shop": flexible_job_shop, "roster": roster, "deliveries": deliveries}


def race(program: Path, seconds: int, seed: int) -> str:
    model = BUILDERS[program.name](Random(seed)) if program.name in BUILDERS else None
    command = [str(program), str(seconds), str(seed)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as ours:
        assert ours.stdout is not None
        if model is None:
            # Both solvers mend the plan that the example prints first.
            line = ours.stdout.readline()
            model = replan(Random(seed), json.loads(line[line.index("[") : line.index("]") + 1]))
        with ThreadPoolExecutor() as pool:
            plain, mixed = pool.map(cp_sat, [model, model], [seconds, seconds], [False, True])
        last = (ours.stdout.read().splitlines() or ["none"])[-1]
    return f"{program.name}, seed {seed}: Conche {last}; CP-SAT {plain}, interleaved {mixed}"


def main() -> None:
    names = [*BUILDERS, "replan"]
    parser = argparse.ArgumentParser(description="Races the larger examples against CP-SAT.")
    parser.add_argument("folder", type=Path, help="where the examples are built")
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"any of {', '.join(names)}; all by default")
    parser.add_argument("--seconds", type=int, default=20)
    parser.add_argument("--seed", type=int, default=1)
    args = parser.parse_intermixed_args()
    for name in args.names or names:
        if name not in names or not (args.folder / name).is_file():
            parser.error(f"{args.folder / name} is none of the built examples")
        print(race(args.folder / name, args.seconds, args.seed), flush=True)


if __name__ == "__main__":
    main()
