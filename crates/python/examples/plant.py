"""A week of a plant, and its plan again after a breakdown. Orders are cut, pressed and painted, each step on one of
three machines. It writes the charts to `plant.svg` and `plant_again.svg` in the temporary folder.

    python plant.py [SECONDS]

Times are in minutes from Monday at midnight.
"""

import random
import sys
import tempfile
from pathlib import Path

import conche
from conche import Alternatives, Calendar, Machine, Model, Solution

ORDERS, STAGES, MACHINES = 30, ["saw", "press", "booth"], 3
HOUR, DAY, DAYS = 60, 24 * 60, 14
# The minutes from one colour to another.
SETUPS = [[0, 10, 20], [25, 0, 10], [40, 30, 0]]
# The first press stops on Monday at 14:00, for five hours.
BROKEN, NOW, REPAIRED = "press 0", 14 * HOUR, 19 * HOUR
# To move a step counts as much as so many minutes of lateness.
PRICE_OF_A_MOVE = 60


def daily(start: int, end: int) -> list[tuple[int, int]]:
    return [(day * DAY + start, day * DAY + end) for day in range(DAYS + 1)]


def solve(model: Model) -> Solution:
    answer = model.solve(time_limit=float(sys.argv[1]) if len(sys.argv) > 1 else 20)
    if answer.solution is None:
        sys.exit("no plan was found")
    return answer.solution


random.seed(1)
model = Model()
nights, lunches = daily(-2 * HOUR, 6 * HOUR), daily(12 * HOUR, 12 * HOUR + 30)
breaks = Calendar(lunches)
orders: list[list[Alternatives]] = []
for order in range(ORDERS):
    works = [[random.randint(60, 150) for _ in range(MACHINES)] for _ in STAGES]
    cut, press, paint = (model.alternatives(f"{order}", 0, DAYS * DAY, work, breaks=breaks) for work in works)
    model.post(cut.interval.before(press.interval), press.interval.before(paint.interval))
    orders.append([cut, press, paint])
steps = [step for order in orders for step in order]

colours = [random.randrange(len(SETUPS)) for _ in orders]
machines = {
    f"{name} {number}": Machine([order[stage].options[number] for order in orders], colours, SETUPS)
    for stage, name in enumerate(STAGES)
    for number in range(MACHINES)
}
model.post(machines.values())
model.post(conche.avoid([step.interval for step in steps], Calendar(nights)))
# Each step needs an operator. The early shift has eight, and the late one six.
shifts = [(*early, 8) for early in daily(6 * HOUR, 14 * HOUR)] + [(*late, 6) for late in daily(14 * HOUR, 22 * HOUR)]
model.post(conche.cumulative_over([step.interval for step in steps], shifts))
delays = [random.randint(1, 3) * order[-1].interval.lateness(random.randint(12, 36) * HOUR) for order in orders]
lateness = model.define("lateness", conche.sum(delays))
model.minimize(lateness)

plan = solve(model)
closed = dict.fromkeys(machines, Calendar(nights + lunches))
Path(tempfile.gettempdir(), "plant.svg").write_text(plan.gantt(machines, closed=closed), encoding="utf-8")
print(f"the plan has a weighted lateness of {plan[lateness]} minutes")

on_broken = machines[BROKEN].intervals
earlier = plan.replan(NOW, steps, restart=[step for step in on_broken if plan[step.is_present & (step.end > NOW)]])
model.post(earlier.keeps_past())
model.post(conche.avoid(on_broken, Calendar([(NOW, REPAIRED)])), name="the press is under repair")
model.minimize(lateness + PRICE_OF_A_MOVE * (earlier.moved() + earlier.reassigned()))
model.hint(earlier.hints())

plan = solve(model)
closed[BROKEN] = Calendar([*nights, *lunches, (NOW, REPAIRED)])
Path(tempfile.gettempdir(), "plant_again.svg").write_text(plan.gantt(machines, closed=closed), encoding="utf-8")
print(f"after the breakdown it has {plan[lateness]}, and {plan[earlier.moved()]} of {len(steps)} steps have moved")
