"""Seeded families of formulas that have only clauses: random, combinatorial, and encodings of circuits and plans."""

import itertools
import random
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field


@dataclass
class Formula:
    """Clauses on the variables from 1 to `count`, where a negative number is a negated variable."""

    count: int = 0
    clauses: list[list[int]] = field(default_factory=list)

    def fresh(self, count: int) -> list[int]:
        """Make new variables."""
        self.count += count
        return list(range(self.count - count + 1, self.count + 1))

    def add(self, *literals: int) -> None:
        """Add a clause."""
        self.clauses.append(list(literals))

    def exactly_one(self, literals: Iterable[int]) -> None:
        """Add a clause, and an exclusion for each pair."""
        members = list(literals)
        self.add(*members)
        for a, b in itertools.combinations(members, 2):
            self.add(-a, -b)

    def both(self, a: int, b: int) -> int:
        """Make an and gate."""
        [gate] = self.fresh(1)
        self.clauses += [[-gate, a], [-gate, b], [gate, -a, -b]]
        return gate

    def differ(self, a: int, b: int) -> int:
        """Make an exclusive-or gate."""
        [gate] = self.fresh(1)
        self.clauses += [[-gate, a, b], [-gate, -a, -b], [gate, -a, b], [gate, a, -b]]
        return gate

    def plus(self, left: list[int], right: list[int], carry: int) -> list[int]:
        """Make a ripple-carry adder of two numbers of one width, whose least bits come first."""
        bits = []
        for a, b in zip(left, right, strict=True):
            half = self.differ(a, b)
            bits.append(self.differ(half, carry))
            carry = -self.both(-self.both(a, b), -self.both(half, carry))
        return [*bits, carry]

    def times(self, left: list[int], right: list[int]) -> list[int]:
        """Make an array multiplier."""
        [zero] = self.fresh(1)
        self.add(-zero)
        low, high = [], [zero] * len(left)
        for bit in right:
            least, *high = self.plus(high, [self.both(bit, other) for other in left], zero)
            low.append(least)
        return low + high


def random_3sat(rng: random.Random, size: int) -> Formula:
    """Clauses of three random literals, at the ratio where half of such formulas have a solution."""
    formula = Formula()
    variables = formula.fresh(size)
    for _ in range(round(4.26 * size)):
        formula.add(*(rng.choice([var, -var]) for var in rng.sample(variables, 3)))
    return formula


def colouring(rng: random.Random, size: int) -> Formula:
    """Five colours for a random graph that has slightly too many edges."""
    formula = Formula()
    colours = [formula.fresh(5) for _ in range(size)]
    for node in colours:
        formula.add(*node)
    for a, b in rng.sample(list(itertools.combinations(colours, 2)), round(7.3 * size)):
        for first, second in zip(a, b, strict=True):
            formula.add(-first, -second)
    return formula


def random_square(rng: random.Random, size: int) -> list[list[int]]:
    """A Latin square, whose rows are random matchings of the columns with the values that they still lack."""
    lacking = [list(range(size)) for _ in range(size)]

    def match(column: int, holders: dict[int, int], seen: set[int]) -> bool:
        for value in rng.sample(lacking[column], len(lacking[column])):
            if value not in seen:
                seen.add(value)
                if value not in holders or match(holders[value], holders, seen):
                    holders[value] = column
                    return True
        return False

    square = []
    for _ in range(size):
        holders: dict[int, int] = {}
        for column in rng.sample(range(size), size):
            match(column, holders, set())
        square.append(sorted(holders, key=holders.__getitem__))
        for value, column in holders.items():
            lacking[column].remove(value)
    return square


def latin_square(rng: random.Random, size: int) -> Formula:
    """A Latin square to complete, with as many holes in each row and column, which is the hardest kind."""
    square, pattern, places = random_square(rng, size), random_square(rng, size), range(size)
    holes = [(row, column) for row in places for column in places if pattern[row][column] < 0.38 * size]
    in_row = [{square[row][column] for row, column in holes if row == line} for line in places]
    in_column = [{square[row][column] for row, column in holes if column == line} for line in places]
    formula = Formula()
    groups: dict[tuple[str, int, int], list[int]] = {}
    for row, column in holes:
        for value in sorted(in_row[row] & in_column[column]):
            [is_placed] = formula.fresh(1)
            for group in (("cell", row, column), ("row", row, value), ("column", column, value)):
                groups.setdefault(group, []).append(is_placed)
    for members in groups.values():
        formula.exactly_one(members)
    return formula


def miter(rng: random.Random, size: int) -> Formula:
    """Two numbers whose product depends on their order. There are none."""
    formula = Formula()
    left, right = formula.fresh(size), formula.fresh(size)
    formula.add(*map(formula.differ, formula.times(left, right), formula.times(right, left)))
    rng.shuffle(formula.clauses)
    return formula


def factors(rng: random.Random, size: int) -> Formula:
    """Two factors of a prime, of this many bits each. There are none."""
    number = rng.randrange(1 << (2 * size - 2), 1 << (2 * size - 1)) | 1
    while pow(2, number - 1, number) != 1:
        number += 2
    formula = Formula()
    for place, bit in enumerate(formula.times(formula.fresh(size), formula.fresh(size))):
        formula.add(bit if number >> place & 1 else -bit)
    return formula


def parities(rng: random.Random, size: int) -> Formula:
    """Two chains of exclusive ors that take the same bits in different orders, and disagree. They cannot."""
    formula = Formula()
    bits = formula.fresh(size)
    for sign in (1, -1):
        total, *rest = rng.sample(bits, size)
        for bit in rest:
            total = formula.differ(total, bit)
        formula.add(sign * total)
    return formula


def pigeons(rng: random.Random, size: int) -> Formula:
    """One more pigeon than holes, where each pigeon may take only some of them."""
    formula = Formula()
    nests = [dict(zip(rng.sample(range(size), 6), formula.fresh(6), strict=True)) for _ in range(size + 1)]
    for nest in nests:
        formula.add(*nest.values())
    for a, b in itertools.combinations(nests, 2):
        for hole in sorted(a.keys() & b.keys()):
            formula.add(-a[hole], -b[hole])
    return formula


def job_shop(rng: random.Random, size: int) -> Formula:
    """A square job shop with a tight deadline, with a variable for each bound of each start."""
    formula, horizon = Formula(), round(8.2 * size)
    [true] = formula.fresh(1)
    formula.add(true)

    def precedes(first: tuple[list[int], int], second: tuple[list[int], int], guard: int) -> None:
        for time, has_reached in enumerate(first[0]):
            later = time + first[1]
            formula.add(-guard, -has_reached, second[0][later] if later < len(second[0]) else -true)

    machines: list[list[tuple[list[int], int]]] = [[] for _ in range(size)]
    for _ in range(size):
        job = []
        for machine in rng.sample(machines, size):
            duration = rng.randint(1, 9)
            reached = [true, *formula.fresh(horizon - duration)]
            formula.clauses += [[earlier, -later] for earlier, later in itertools.pairwise(reached)]
            job.append((reached, duration))
            machine.append((reached, duration))
        for first, second in itertools.pairwise(job):
            precedes(first, second, true)
    for machine in machines:
        for first, second in itertools.combinations(machine, 2):
            [order] = formula.fresh(1)
            precedes(first, second, order)
            precedes(second, first, -order)
    return formula


FAMILIES: dict[str, tuple[Callable[[random.Random, int], Formula], int]] = {
    "random-3sat": (random_3sat, 230),
    "colouring": (colouring, 100),
    "latin-square": (latin_square, 31),
    "miter": (miter, 7),
    "factors": (factors, 16),
    "parities": (parities, 32),
    "pigeons": (pigeons, 14),
    "job-shop": (job_shop, 14),
}
