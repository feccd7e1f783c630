"""Python iterates over many things that do not give the items that their author has in mind."""

import inspect
from collections.abc import Iterable, Mapping
from types import GeneratorType


def is_collection(value: object) -> bool:
    """Whether it has items to look into. A string is its own item, so it has none."""
    return isinstance(value, Iterable) and not isinstance(value, str | bytes)


def check_unused(items: object) -> None:
    """Refuses a generator that has been through its items, and would now pass for an empty collection."""
    if isinstance(items, GeneratorType) and inspect.getgeneratorstate(items) == inspect.GEN_CLOSED:
        raise ValueError("the generator has been used up. To use its items twice, make a list: write [...] for (...)")


def check_items(items: object) -> None:
    """Refuses what would give its keys, its letters or nothing."""
    if isinstance(items, Mapping):
        kind = type(items).__name__
        raise TypeError(f"expected a collection, but got the {kind} itself. Write its .values() or its .keys()")
    if isinstance(items, str):
        raise TypeError(f"expected a collection, but got the str {items!r}. Write a list")
    check_unused(items)


def check_order(items: object) -> None:
    """Refuses a set where the order matters."""
    if isinstance(items, set | frozenset):
        raise TypeError("the order of these items matters, and a set has none. Write a list")
