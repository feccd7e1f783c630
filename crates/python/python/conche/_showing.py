"""Strings that a notebook shows as what they are."""

from os import PathLike
from pathlib import Path


class Picture(str):
    """A drawing in SVG. It is a string, which a notebook shows as a picture."""

    __slots__ = ()

    def save(self, path: str | PathLike[str]) -> None:
        """Writes it to a file."""
        Path(path).write_text(self, encoding="utf-8")

    def _repr_svg_(self) -> str:
        return str(self)

    def __repr__(self) -> str:
        return f"<a picture in SVG, of {len(self)} characters>"


class Text(str):
    """A string whose lines a notebook or a prompt shows as they are."""

    __slots__ = ()

    def __repr__(self) -> str:
        return str(self)
