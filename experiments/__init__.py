"""Markets, sweeps, statistics and figures."""

import sys
from importlib import import_module
from typing import TYPE_CHECKING, Any

from experiments.moves import MovedModules

if TYPE_CHECKING:
    from barrons.version import __version__
    from experiments.data import load_dataset, read_market
    from experiments.markets.text import load_text, read_text
    from experiments.results.reader import load_results
    from experiments.studies.comparison.measure import compare
    from experiments.studies.comparison.result import Comparison

__all__ = [
    "Comparison",
    "__version__",
    "compare",
    "load_dataset",
    "load_results",
    "load_text",
    "read_market",
    "read_text",
]

_HOMES = {
    "compare": "experiments.studies.comparison.measure",
    "Comparison": "experiments.studies.comparison.result",
    "__version__": "barrons.version",
    "load_dataset": "experiments.data",
    "read_market": "experiments.data",
    "load_text": "experiments.markets.text",
    "read_text": "experiments.markets.text",
    "load_results": "experiments.results.reader",
}

sys.meta_path.append(MovedModules())


def __getattr__(name: str) -> Any:
    # Imported on first use, so that `--help` does not wait for pandas.
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(_HOMES[name]), name)
