"""Imports go one way: between the packages, and between the floors of `experiments`."""

import ast
from pathlib import Path

import pytest

from experiments.moves import MOVES

ROOT = Path(__file__).parents[1]
APPLICATION = {"experiments", "hydra", "omegaconf", "matplotlib", "seaborn", "joblib"}
FLOORS = [
    {"errors", "moves", "finance", "data", "markets", "flows"},
    {"config"},
    {"sweep"},
    {"attacks"},
    {"results"},
    {"reporting"},
    {"studies"},
    {"cli", "verify", "pipeline"},
]
FLOOR_OF = {part: floor for floor, parts in enumerate(FLOORS) for part in parts}
FILES = [f for f in (ROOT / "experiments").glob("**/*.py") if f != ROOT / "experiments/__init__.py"]


def imports(file, lazy=True):
    """The dotted names that a file imports; with `lazy`, those inside its functions too."""
    tree = ast.parse(file.read_bytes())
    for node in ast.walk(tree) if lazy else tree.body:
        if isinstance(node, ast.Import):
            yield from (alias.name.split(".") for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert not node.level, f"{file} has a relative import, which these tests cannot follow"
            yield from ([*node.module.split("."), alias.name] for alias in node.names)


def our_imports():
    """Pairs of paths under `experiments`: a module, and something that it imports."""
    pairs = [
        (file.relative_to(ROOT / "experiments").with_suffix("").parts, name[1:])
        for file in FILES
        for name in imports(file)
        if name[0] == "experiments" and not name[1].startswith("__")
    ]
    assert pairs
    return pairs


@pytest.mark.parametrize(
    ("package", "forbidden"), [("barrons", {"baselines", *APPLICATION}), ("baselines", APPLICATION)]
)
def test_the_library_knows_nothing_of_the_application(package, forbidden):
    files = list((ROOT / package).rglob("*.py"))
    assert files and not {name[0] for file in files for name in imports(file)} & forbidden
    assert "pandas" not in {name[0] for file in files for name in imports(file, lazy=False)}


def test_no_import_runs_upward():
    assert not [
        (own, other) for own, other in our_imports() if FLOOR_OF[other[0]] > FLOOR_OF[own[0]]
    ]


def test_no_study_imports_another():
    within = [(own, other) for own, other in our_imports() if own[0] == other[0] == "studies"]
    assert within and not [(own, other) for own, other in within if own[1] != other[1]]


def test_few_files_lie_loose():
    assert len(list((ROOT / "experiments").glob("*.py"))) <= 8


def test_our_own_code_uses_no_released_path():
    old = {tuple(path.split(".")) for path in MOVES if "." in path}
    assert not [pair for pair in our_imports() if tuple(pair[1][:2]) in old]


def test_what_draws_runs_no_learner():
    drawing = [f for f in FILES if {"matplotlib", "seaborn"} & {name[0] for name in imports(f)}]
    playing = (["baselines"], ["experiments", "sweep"])
    assert drawing and not [
        (file.name, name)
        for file in drawing
        for name in imports(file)
        if any(name[: len(start)] == start for start in playing)
    ]
