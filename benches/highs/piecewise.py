"""Check Conche against HiGHS on small model-written mixed models with `abs`, `min` and `max` in both directions.

Needs highspy. HiGHS gets each term as a choice between two big-M rows. Fails unless Conche proves the same answer for
every model within the limit.
"""

import argparse
import sys
import tempfile
from pathlib import Path
from random import Random

from program import Program, Terms, flatten, solve_with_conche


class Model:
    """One model, as a program for HiGHS, as MiniZinc and as FlatZinc."""

    def __init__(self, random: Random) -> None:
        self.random = random
        self.program = Program()
        # The MiniZinc expression of each column that later ones may use.
        self.texts: dict[int, str] = {}
        self.items: list[str] = []
        self.declarations: list[str] = []
        self.constraints: list[str] = []
        for is_integer in [False] * random.randint(2, 6) + [True] * random.randint(0, 4):
            self.add_variable(is_integer)
        for _ in range(random.randint(2, 6)):
            self.add_term(random.choice(["abs", "min", "max"]))
        for _ in range(random.randint(1, 5)):
            self.add_row()
        self.program.costs = self.terms(6)
        self.items.append(f"solve minimize {self.text(self.program.costs)};")
        self.declarations.append("var float: total :: output_var;")
        self.constraints.append(self.flat_sum("eq", self.program.costs, "total", 0.0))

    def minizinc(self) -> str:
        """The model as its author would write it."""
        return "\n".join(self.items)

    def flatzinc(self) -> str:
        """The model with a variable for each term. Those have no bounds."""
        return "\n".join(
            [*self.declarations, *(f"constraint {it};" for it in self.constraints), "solve minimize total;"]
        )

    def terms(self, most: int) -> Terms:
        columns = self.random.sample(list(self.texts), self.random.randint(1, min(most, len(self.texts))))
        return {column: self.random.choice([-1, 1]) * self.random.randint(1, 40) / 10 for column in columns}

    def text(self, terms: Terms) -> str:
        return " + ".join(f"({weight}) * {self.texts[column]}" for column, weight in terms.items())

    def flat_sum(self, relation: str, terms: Terms, result: str | None, side: float) -> str:
        weights, names = [str(weight) for weight in terms.values()], [f"x{column}" for column in terms]
        if result:
            weights, names = [*weights, "-1.0"], [*names, result]
        return f"float_lin_{relation}([{', '.join(weights)}], [{', '.join(names)}], {side})"

    def reach(self, terms: Terms) -> float:
        columns = self.program.columns
        return sum(abs(weight) * max(-columns[it].lower, columns[it].upper) for it, weight in terms.items())

    def add_variable(self, is_integer: bool) -> None:
        lower = self.random.choice([0, self.random.randint(-10, 0)])
        upper = lower + self.random.randint(1, 6 if is_integer else 20)
        column = self.program.column(lower, upper, is_integer=is_integer)
        self.texts[column] = f"x{column}"
        domain = f"{lower}..{upper}" if is_integer else f"{lower}.0..{upper}.0"
        self.items.append(f"var {domain}: x{column};")
        self.declarations.append(f"var {domain}: {'n' if is_integer else 'x'}{column} :: output_var;")
        if is_integer:
            self.declarations.append(f"var float: x{column};")
            self.constraints.append(f"int2float(n{column}, x{column})")

    def add_sum(self) -> tuple[int, str]:
        terms, shift = self.terms(3), self.random.randint(-50, 50) / 10
        reach = self.reach(terms) + abs(shift)
        column = self.program.column(-reach, reach)
        self.program.row(terms | {column: -1}, "=", -shift)
        self.declarations.append(f"var float: x{column};")
        self.constraints.append(self.flat_sum("eq", terms, f"x{column}", -shift))
        return column, f"{self.text(terms)} + ({shift})"

    def add_term(self, name: str) -> None:
        sums = [self.add_sum() for _ in range(1 if name == "abs" else 2)]
        pieces = [(sums[0][0], 1.0), (sums[-1][0], -1.0 if name == "abs" else 1.0)]
        reach = max(self.program.columns[column].upper for column, _ in sums)
        result, is_first = self.program.column(-reach, reach), self.program.switch()
        sign = -1.0 if name == "min" else 1.0
        for (column, weight), big_m, side in zip(pieces, [2 * reach, -2 * reach], [2 * reach, 0], strict=True):
            lead = {result: sign, column: -sign * weight}
            self.program.row(lead, ">=", 0)
            self.program.row(lead | {is_first: big_m}, "<=", side)
        self.texts[result] = f"{name}({', '.join(text for _, text in sums)})"
        self.declarations.append(f"var float: x{result};")
        self.constraints.append(f"float_{name}({', '.join(f'x{column}' for column, _ in sums)}, x{result})")

    def add_row(self) -> None:
        terms, is_equation = self.terms(4), self.random.random() < 0.2
        side = round(self.random.uniform(-0.1, 0.1 if is_equation else 0.3) * self.reach(terms), 1)
        relation = "=" if is_equation else "<="
        self.program.row(terms, relation, side)
        self.items.append(f"constraint {self.text(terms)} {relation} {side};")
        self.constraints.append(self.flat_sum("eq" if is_equation else "le", terms, None, side))


def main() -> None:
    """Print each model that fails, and a summary."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("conche", type=Path, help="the program to check")
    parser.add_argument("--first", type=int, default=0, help="the seed of the first model")
    parser.add_argument("--count", type=int, default=1000)
    parser.add_argument("--limit", type=float, default=2.0, help="the seconds that Conche may take for a model")
    parser.add_argument("--minizinc", action="store_true", help="let MiniZinc write the FlatZinc")
    args = parser.parse_args()

    feasible, failed, slowest = 0, 0, 0.0
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "model.fzn"
        for seed in range(args.first, args.first + args.count):
            model = Model(Random(seed))
            if args.minizinc:
                flatten(args.conche, model.minizinc(), path)
            else:
                path.write_text(model.flatzinc())
            ours, theirs = solve_with_conche(args.conche, path, args.limit, []), model.program.solve_with_highs(60.0)
            feasible += theirs.objective is not None
            slowest = max(slowest, ours.seconds)
            if not (ours.is_proved and theirs.is_proved and ours.agrees_with(theirs)):
                failed += 1
                print(f"seed {seed}: {ours}, but HiGHS has {theirs}", flush=True)
    print(f"{args.count} models, {feasible} feasible, {failed} failed; the slowest took {slowest:.2f} s")
    sys.exit(failed > 0)


if __name__ == "__main__":
    main()
