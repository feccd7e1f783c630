"""Model-written generators of mixed-integer programs, in the plain formulations that a textbook gives first."""

import math
from collections.abc import Callable
from random import Random

from program import Program


def draw(random: Random, lower: float, upper: float) -> float:
    """A number with two decimals."""
    return round(random.uniform(lower, upper), 2)


def lot_sizing(random: Random, items: int, periods: int) -> Program:
    """Items share a machine, and making one in a period takes a setup that costs money and time."""
    program = Program()
    demands = [[draw(random, 20, 180) * (random.random() > 0.15) for _ in range(periods)] for _ in range(items)]
    setups = [draw(random, 10, 50) for _ in range(items)]
    capacity = round(1.25 * (100 * items + sum(setups)), 2)
    loads: list[dict[int, float]] = [{} for _ in range(periods)]
    for demand, setup in zip(demands, setups, strict=True):
        setup_cost, holding_cost, stock = draw(random, 200, 1000), draw(random, 1, 5), None
        for period in range(periods):
            made, is_made = program.column(0, capacity), program.switch(setup_cost)
            balance = {made: 1.0} if stock is None else {made: 1.0, stock: 1.0}
            stock = program.column(0, 10000, holding_cost)
            program.row(balance | {stock: -1}, "=", demand[period])
            program.row({made: 1, is_made: -capacity}, "<=", 0)
            loads[period] |= {made: 1, is_made: setup}
    for load in loads:
        overtime = program.column(0, capacity, 50)
        program.row(load | {overtime: -1}, "<=", capacity)
    return program


def facility_location(random: Random, sites: int, customers: int) -> Program:
    """Open sites of limited capacity, and split the demand of each customer among them."""
    program = Program()
    places = [(random.random(), random.random()) for _ in range(customers)]
    demands = [draw(random, 5, 35) for _ in range(customers)]
    sizes = [random.uniform(10, 160) for _ in range(sites)]
    served: list[dict[int, float]] = [{} for _ in range(customers)]
    for size in sizes:
        here, capacity = (random.random(), random.random()), round(3 * size * sum(demands) / sum(sizes), 2)
        is_open = program.switch(round(random.uniform(0, 90) + random.uniform(100, 110) * math.sqrt(size), 2))
        load = {is_open: -capacity}
        for place, demand, shares in zip(places, demands, served, strict=True):
            share = program.column(0, 1, round(10 * math.dist(here, place) * demand, 2))
            load[share] = demand
            shares[share] = 1
        program.row(load, "<=", 0)
    for shares in served:
        program.row(shares, "=", 1)
    return program


def unit_commitment(random: Random, units: int, hours: int) -> Program:
    """Run power plants with least outputs, ramps, start costs and least times up and down, and keep a reserve."""
    program = Program()
    supplies: list[dict[int, float]] = [{} for _ in range(hours)]
    reserves: list[dict[int, float]] = [{} for _ in range(hours)]
    capacity = 0.0
    for _ in range(units):
        most = draw(random, 50, 450)
        least, ramp = round(most * random.uniform(0.25, 0.45), 2), round(most * random.uniform(0.5, 0.7), 2)
        price, stay = round(30 - most / 35 + random.uniform(-2, 2), 2), 1 + int(most // 90)
        idle_cost, start_cost = round(most * random.uniform(2, 4), 2), round(most * random.uniform(4, 10), 2)
        capacity += most
        output = [program.column(0, most, price) for _ in range(hours)]
        is_on = [program.switch(idle_cost) for _ in range(hours)]
        starts = [program.switch(start_cost) for _ in range(hours)]
        for hour in range(hours):
            program.row({output[hour]: 1, is_on[hour]: -most}, "<=", 0)
            program.row({output[hour]: 1, is_on[hour]: -least}, ">=", 0)
            supplies[hour][output[hour]] = 1
            reserves[hour][is_on[hour]] = most
            if hour == 0:
                continue
            program.row({starts[hour]: 1, is_on[hour]: -1, is_on[hour - 1]: 1}, ">=", 0)
            program.row({output[hour]: 1, output[hour - 1]: -1}, "<=", ramp)
            program.row({output[hour]: 1, output[hour - 1]: -1}, ">=", -ramp)
            recent = {start: 1.0 for start in starts[max(1, hour - stay + 1) : hour + 1]}
            program.row(recent | {is_on[hour]: -1}, "<=", 0)
            program.row(recent | {is_on[max(0, hour - stay)]: 1}, "<=", 1)
    for hour in range(hours):
        demand = round(capacity * (0.6 - 0.22 * math.cos(hour * math.pi / 12) + random.uniform(-0.03, 0.03)), 2)
        program.row(supplies[hour], "=", demand)
        program.row(reserves[hour], ">=", round(1.1 * demand, 2))
    return program


def blending(random: Random, materials: int, products: int) -> Program:
    """Mix each product from at most four materials, each in a least amount, so that three qualities lie in a range."""
    program = Program()
    qualities = [[draw(random, 1, 9) for _ in range(materials)] for _ in range(3)]
    prices = [draw(random, 80, 140) for _ in range(materials)]
    uses: list[dict[int, float]] = [{} for _ in range(materials)]
    for _ in range(products):
        order = draw(random, 100, 300)
        amounts = [program.column(0, order, price) for price in prices]
        is_used = [program.switch(draw(random, 100, 400)) for _ in prices]
        bought_in = program.column(0, order, 250)
        program.row(dict.fromkeys([*amounts, bought_in], 1.0), "=", order)
        program.row(dict.fromkeys(is_used, 1.0), "<=", 4)
        for amount, switch, use in zip(amounts, is_used, uses, strict=True):
            program.row({amount: 1, switch: -order}, "<=", 0)
            program.row({amount: 1, switch: -20}, ">=", 0)
            use[amount] = 1
        for quality in qualities:
            target = draw(random, 4, 6)
            for relation, end in [(">=", target - 0.5), ("<=", target + 0.5)]:
                program.row({x: round(it - end, 2) for x, it in zip(amounts, quality, strict=True)}, relation, 0)
    for use in uses:
        program.row(use, "<=", round(random.uniform(1.2, 2.4) * 200 * products / materials, 2))
    return program


FAMILIES: list[tuple[Callable[[Random, int, int], Program], list[tuple[int, int]]]] = [
    (lot_sizing, [(6, 12), (12, 18)]),
    (facility_location, [(15, 40), (30, 80)]),
    (unit_commitment, [(8, 24), (16, 24)]),
    (blending, [(10, 4), (12, 5)]),
]
