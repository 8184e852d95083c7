"""docs/tour.ipynb runs in a real kernel, on a small stand-in for its data set."""

import hashlib
import re
from pathlib import Path

import nbformat
import numpy as np
from nbclient import NotebookClient

ROOT = Path(__file__).parents[1]


def test_the_notebook_runs(tmp_path, monkeypatch):
    prices = np.random.default_rng(0).lognormal(0, 0.02, (40, 3)).cumprod(axis=0)
    np.savetxt(tmp_path / "djia.csv", prices, delimiter=",", header="a,b,c")
    digest = hashlib.sha256((tmp_path / "djia.csv").read_bytes()).hexdigest()
    for name in ("BARRONS_DATA_DIR", "IPYTHONDIR", "JUPYTER_DATA_DIR"):
        monkeypatch.setenv(name, str(tmp_path))
    monkeypatch.setenv("PYTHONPATH", str(ROOT))
    monkeypatch.delenv("MPLBACKEND", raising=False)

    notebook = nbformat.read(ROOT / "docs/tour.ipynb", as_version=4)
    prose = " ".join(cell.source for cell in notebook.cells if cell.cell_type == "markdown")
    links = re.findall(r"\]\(([\w./-]+)\)", prose)
    assert links and all((ROOT / "docs" / link).exists() for link in links)

    opening = f"from experiments.data import datasets; datasets.SHA256['djia'] = {digest!r}"
    # By the rule alone: on a constant winner, the contrarian's weight on it decays from 1/2.
    known = np.log(2 / (1 + 0.5 * 0.9 ** np.arange(300))).sum()
    closing = f"assert found['Contrarian'].regret >= {known - 1e-6}"
    notebook.cells.insert(0, nbformat.v4.new_code_cell(opening))
    notebook.cells.append(nbformat.v4.new_code_cell(closing))
    NotebookClient(notebook, timeout=900, resources={"metadata": {"path": tmp_path}}).execute()

    shown = [
        output.get("data", {}) for cell in notebook.cells for output in cell.get("outputs", [])
    ]
    assert sum("image/png" in data for data in shown) == 3
    assert any("break_even_fee" in data.get("text/html", "") for data in shown)
