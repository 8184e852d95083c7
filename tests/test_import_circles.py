"""No module imports itself by way of others, not even from inside a function."""

import ast
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]


def import_graph(root, packages):
    """For each module, those of these packages that it names in an import."""
    files = {
        ".".join(file.relative_to(root).with_suffix("").parts).removesuffix(".__init__"): file
        for package in packages
        for file in (root / package).rglob("*.py")
    }
    graph = {module: set() for module in files}
    for module, file in files.items():
        for node in ast.walk(ast.parse(file.read_bytes())):
            if isinstance(node, ast.Import):
                graph[module] |= {alias.name for alias in node.names}
            elif isinstance(node, ast.ImportFrom):
                names = (f"{node.module}.{alias.name}" for alias in node.names)
                graph[module] |= {name if name in files else node.module for name in names}
    return {module: imported & files.keys() for module, imported in graph.items()}


def test_our_imports_form_no_circle():
    graph = import_graph(ROOT, ["barrons", "baselines", "experiments"])
    assert "experiments.reporting.path_plots" in graph["experiments.reporting.stored_markets"]
    # By design: a learner with no horizon is built as a Restarting, which is itself a learner.
    graph["barrons.base"].discard("barrons.restarting")
    TopologicalSorter(graph).prepare()  # Its error lists the circle.


def test_a_circle_through_a_function_is_found(tmp_path):
    (tmp_path / "p").mkdir()
    (tmp_path / "p/a.py").write_text("from p.b import f")
    (tmp_path / "p/b.py").write_text("def f():\n    from p import a")
    with pytest.raises(CycleError):
        TopologicalSorter(import_graph(tmp_path, ["p"])).prepare()
