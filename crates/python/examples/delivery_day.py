"""A delivery day. Vans and cargo bikes bring parcels to shops, take some from shop to shop, and obey two rules of the
firm's own. It prints the timetable, and writes the map to `delivery_day.svg` in the temporary folder.

    python delivery_day.py [SECONDS]

Times are in minutes from midnight, lengths in hundreds of metres, and costs in cents.
"""

import sys
import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np

from conche import Fleet, Model, Shipment, Stop

SHOPS, HOUR = 60, 60
random = np.random.default_rng(1)

# The warehouse is at the edge of town, and the bikes' hub in its middle.
WAREHOUSE, HUB = 0, 1
points = np.vstack([[0, 60], [60, 60], random.integers(0, 121, (SHOPS, 2))])
lengths = np.abs(points[:, None] - points).sum(axis=2)

# A load is a weight and a number of parcels.
vans = Fleet(4, WAREHOUSE, name="van", capacity=[600, 80], shift=(7 * HOUR, 18 * HOUR), max_duration=8 * HOUR)
bikes = Fleet(3, HUB, name="bike", capacity=[80, 20], shift=(8 * HOUR, 16 * HOUR), max_distance=400, is_open=True)
fleets = [
    replace(vans, fixed_cost=6000, distance_cost=4, duration_cost=30),
    replace(bikes, fixed_cost=500, duration_cost=25, durations=lengths // 3),
]

stops = []
for shop in range(SHOPS):
    weight, opens = random.integers(2, 41), random.integers(8, 14) * HOUR
    stop = Stop(2 + shop, name=f"shop {shop}", delivery=[weight, 1 + weight // 10], service=8)
    kinds = [
        replace(stop, windows=[(9 * HOUR, 12 * HOUR), (14 * HOUR, 17 * HOUR)]),
        replace(stop, window=(opens, opens + HOUR), lateness_cost=50),
        replace(stop, prize=400),
        replace(stop, pickup=[25, 2], only=[0]),
        replace(stop, window=(opens, opens + 3 * HOUR)),
    ]
    stops.append(kinds[random.integers(len(kinds))])


def add(place: int, name: str, service: int) -> int:
    stops.append(Stop(place, name=name, service=service))
    return len(stops) - 1


shipments = [
    Shipment(add(source, f"fetch parcel {parcel}", 3), add(target, f"drop parcel {parcel}", 3), [10, 1])
    for parcel, (source, target) in enumerate(random.integers(2, 2 + SHOPS, (4, 2)))
]
bank, rival = add(10, "sealed tender", 5), add(11, "sealed tender", 5)
piano, helper = add(20, "piano", 20), add(20, "help with the piano", 20)

model = Model()
routes = model.dispatch("day", lengths, fleets, stops, shipments, durations=lengths // 5)
model.post(routes.vehicle_of(bank) != routes.vehicle_of(rival), name="tenders travel apart")
model.post(routes.time_of(piano) == routes.time_of(helper), name="the piano takes two")
model.minimize(routes.total_cost())

answer = model.solve(time_limit=float(sys.argv[1]) if len(sys.argv) > 1 else 20)
if answer.solution is None:
    sys.exit("no plan was found")
print(answer.solution.timetable(routes), end="")
Path(tempfile.gettempdir(), "delivery_day.svg").write_text(answer.solution.map(routes, points), encoding="utf-8")
print(f"cost {answer.objective} ({answer.status.name})")
