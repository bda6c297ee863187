from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

from tests.support import needs

NOTEBOOKS = sorted((Path(__file__).parent.parent / "notebooks").glob("*.ipynb"))


def formulas(notebook):
    """The typeset outputs are exact, so they are the same on every machine."""
    outputs = (output for cell in notebook.cells for output in cell.get("outputs", []))
    return [output.get("data", {}).get("text/latex") for output in outputs]


@pytest.mark.parametrize(
    "path",
    [pytest.param(p, marks=[needs("Rscript")] * ("audit" in p.name), id=p.stem) for p in NOTEBOOKS],
)
def test_notebooks_run_and_their_saved_formulas_are_current(path, monkeypatch):
    monkeypatch.delenv("MPLBACKEND")
    notebook = nbformat.read(path, as_version=4)
    saved = formulas(notebook)
    assert saved
    NotebookClient(notebook, timeout=300).execute()
    if "data" not in path.name:  # a fit's last digits depend on the machine
        assert [*filter(None, formulas(notebook))] == [*filter(None, saved)]
