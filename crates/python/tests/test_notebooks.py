"""Each notebook runs from top to bottom, and shows its pictures."""

from pathlib import Path

import nbclient
import nbformat
import pytest

EXAMPLES = Path(__file__).parents[1] / "examples"

# What must hold after the last cell of each, and the number of its pictures.
NOTEBOOKS = {
    "roster": ("(plan[works].groupby(level=[0, 1]).sum() <= 1).all() and len(choices) == 3 and fix.given_up", 1),
    "plant": ("all(again[~it.is_present | (it.end <= NOW) | (it.start >= REPAIRED)] for it in on_broken)", 3),
    "delivery_day": ("answer[routes.time_of(piano)] == answer[routes.time_of(helper)]", 2),
}


def test_no_notebook_is_left_out():
    assert sorted(path.stem for path in EXAMPLES.glob("*.ipynb")) == sorted(NOTEBOOKS)


@pytest.mark.parametrize("name", NOTEBOOKS)
def test_a_notebook_runs(name, monkeypatch, tmp_path):
    (claim, pictures), notebook = NOTEBOOKS[name], nbformat.read(EXAMPLES / f"{name}.ipynb", 4)
    settings = next(cell for cell in notebook.cells if "SECONDS =" in cell.source)
    settings.source += "\nSECONDS = 1.5"
    notebook.cells.append(nbformat.v4.new_code_cell(f"assert {claim}"))
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path))
    nbclient.NotebookClient(notebook, resources={"metadata": {"path": tmp_path}}).execute()
    shown = [output.get("data", {}) for cell in notebook.cells for output in cell.get("outputs", [])]
    assert sum(data.get("image/svg+xml", "").startswith("<svg") for data in shown) == pictures
