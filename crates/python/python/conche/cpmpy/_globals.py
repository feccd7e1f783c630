"""CPMpy's global constraints in terms of ours. Each rule gets the translated arguments, and gives constraints."""

import itertools
import operator
from collections.abc import Callable
from typing import Any

import conche
from conche import Constraint, Task


def truth(value: Any) -> Constraint:
    """CPMpy also has constants and integers where a constraint is meant."""
    return value if isinstance(value, Constraint) else conche.all_of([value != 0])


def compare(relation: Callable[[Any, Any], Any], left: Any, right: Any) -> Any:
    """CPMpy may compare a Boolean with any constant, where we would suspect a `~` on a plain `bool`."""
    if isinstance(left, Constraint) and isinstance(right, int) and right < 0:
        left = conche.sum([left])
    if isinstance(right, Constraint) and isinstance(left, int) and left < 0:
        right = conche.sum([right])
    return relation(left, right)


def _tasks(
    starts: list[Any], lengths: list[Any], ends: list[Any] | None, demands: list[Any], presences: list[Any] | None
) -> tuple[list[Task], list[Constraint]]:
    """The tasks of a resource, and the constraints that tie their ends."""
    tasks, rules = [], []
    for place, (start, length, demand) in enumerate(zip(starts, lengths, demands, strict=True)):
        is_present = True if presences is None else truth(presences[place])
        tasks.append(Task(start, length, demand, is_present))
        if ends is not None:
            ends_there = truth(compare(operator.eq, start + length, ends[place]))
            rules.append(ends_there if presences is None else truth(is_present).implies(ends_there))
    return tasks, rules


def _cumulative(*args: Any, presences: list[Any] | None = None) -> list[Constraint]:
    starts, lengths, *ends, demands, capacity = args
    tasks, rules = _tasks(starts, lengths, ends[0] if ends else None, demands, presences)
    return [conche.cumulative(tasks, capacity), *rules]


def _no_overlap(*args: Any, presences: list[Any] | None = None) -> list[Constraint]:
    starts, lengths, *ends = args
    tasks, rules = _tasks(starts, lengths, ends[0] if ends else None, [1] * len(starts), presences)
    return [conche.disjunctive(tasks), *rules]


def _lex_chain(rows: tuple[list[Any], ...], or_equal: bool) -> list[Constraint]:
    return [conche.lex_less(xs, ys, or_equal=or_equal) for xs, ys in itertools.pairwise(rows)]


RULES: dict[str, Any] = {
    "alldifferent": lambda *xs: [conche.all_different(xs)],
    "alldifferent_except_0": lambda xs, values: [conche.all_different(xs, ignoring=values)],
    "alldifferent_except_n": lambda xs, values: [conche.all_different(xs, ignoring=values)],
    "circuit": lambda *successors: [conche.circuit(successors)],
    "cumulative": _cumulative,
    "cumulative_optional": lambda *args: _cumulative(*args[:-1], presences=args[-1]),
    "decreasing": lambda *xs: [conche.increasing(xs[::-1])],
    "increasing": lambda *xs: [conche.increasing(xs)],
    "indomain": lambda x, values: [conche.sum([x]).is_in(values)],
    "inverse": lambda f, g: [conche.inverse(f, g)],
    "lex_chain_less": lambda *rows: _lex_chain(rows, False),
    "lex_chain_lesseq": lambda *rows: _lex_chain(rows, True),
    "lex_less": lambda *rows: _lex_chain(rows, False),
    "lex_lesseq": lambda *rows: _lex_chain(rows, True),
    "negative_table": lambda xs, rows: [conche.forbidden(xs, rows)],
    "no_overlap": _no_overlap,
    "no_overlap_optional": lambda *args: _no_overlap(*args[:-1], presences=args[-1]),
    "precedence": lambda xs, values: [conche.value_precede_chain(values, xs)],
    "reservoir": lambda *args: [conche.reservoir(*args)],
    "strictly_decreasing": lambda *xs: [conche.increasing(xs[::-1], strict=True)],
    "strictly_increasing": lambda *xs: [conche.increasing(xs, strict=True)],
    "table": lambda xs, rows: [conche.table(xs, rows)],
    "xor": lambda *parts: [truth(parts[0]) ^ truth(parts[1]) if len(parts) == 2 else conche.odd(parts)],
}
