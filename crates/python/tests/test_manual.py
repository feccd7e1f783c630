"""The Python samples of the manual run, and the package is documented."""

import doctest
import inspect
import re
from pathlib import Path

import pytest

import conche

ROOT = Path(__file__).parents[3]


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_the_samples_run(page):
    samples = re.findall(r"^```python\n(.*?)^```", (ROOT / page).read_text(encoding="utf-8"), re.MULTILINE | re.DOTALL)
    assert samples
    for number, sample in enumerate(samples):
        assert "assert" in sample
        exec(compile(sample, f"{page}, sample {number}", "exec"), {})  # noqa: S102


def test_the_front_page_runs():
    failed, tried = doctest.testmod(conche)
    assert tried and not failed


def test_each_public_name_has_a_docstring_and_a_place_in_the_manual():
    manual = (ROOT / "docs/python.md").read_text(encoding="utf-8")
    for name in conche.__all__:
        item = getattr(conche, name)
        assert inspect.getdoc(item), name
        assert inspect.isclass(item) or re.search(rf"\b{name}\b", manual), name
        for member, method in inspect.getmembers(item, inspect.isroutine) if inspect.isclass(item) else ():
            assert member.startswith("_") or inspect.getdoc(method), (name, member)
