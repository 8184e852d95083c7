"""Keeps the module paths of earlier releases importable. Stored runs and configs name them."""

import sys
from collections.abc import Callable
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from importlib.util import find_spec
from types import ModuleType
from typing import Any

_PREFIX = "experiments."
MOVES = {
    "analysis.comparison": "studies.table.comparison",
    "analysis.growth": "studies.table.growth",
    "analysis.inequalities": "studies.lemmas.inequalities",
    "analysis.log_power": "studies.long_horizon.log_power",
    "analysis.minimax": "studies.worst_case.minimax",
    "analysis.scores": "reporting.scores",
    "analysis.sensitivity": "studies.sensitivity.analysis",
    "analysis.worst_case": "studies.worst_case.analysis",
    "backends": "sweep.backends",
    "catalogue": "config.catalogue",
    "cell": "sweep.cell",
    "component": "config.component",
    "config": "config.compose",
    "cross": "studies.table.cross",
    "epochs": "studies.lemmas.epochs",
    "labels": "reporting.labels",
    "ledger": "sweep.ledger",
    "measures.agreement": "studies.solvers.measure",
    "measures.lemmas": "studies.lemmas.measure",
    "measures.regret": "sweep.regret",
    "measures.timing": "studies.table.timing",
    "measures.worst_case": "studies.worst_case.measure",
    "plan": "sweep.plan",
    "plans.sensitivity": "studies.sensitivity.plan",
    "plans.solvers": "studies.solvers.plan",
    "plans.table": "studies.table.plan",
    "plans.worst_case": "studies.worst_case.plan",
    "plots.lemmas": "studies.lemmas.figures",
    "plots.log_power": "studies.long_horizon.figures",
    "plots.paths": "reporting.path_plots",
    "plots.regret": "reporting.regret_plots",
    "plots.sensitivity": "studies.sensitivity.figures",
    "plots.solvers": "studies.solvers.figures",
    "plots.style": "reporting.style",
    "plots.table": "studies.table.figures",
    "plots.worst_case": "studies.worst_case.figures",
    "publish": "results.publish",
    "reporting": "reporting.report",
    "reports.adversarial": "studies.adversarial",
    "reports.lemmas": "studies.lemmas.report",
    "reports.long_horizon": "studies.long_horizon.report",
    "reports.real": "studies.real.report",
    "reports.sensitivity": "studies.sensitivity.report",
    "reports.solvers": "studies.solvers.report",
    "reports.table": "studies.table.report",
    "reports.table_layout": "studies.table.layout",
    "reports.worst_case": "studies.worst_case.report",
    "results": "results.reader",
    "schema": "config.schema",
    "search": "studies.worst_case.search",
    "store": "sweep.store",
    "stream": "sweep.stream",
    "sweep": "sweep.runner",
    "sweep.tuned": "attacks.markets",
    "typeset": "reporting.typeset",
    "variants": "studies.sensitivity.variants",
}
_FOLDERS = {old.partition(".")[0] for old in MOVES if "." in old}


class MovedModules(MetaPathFinder, Loader):
    """Asked last, so only about paths that no file answers to."""

    def find_spec(self, name: str, path: Any = None, target: Any = None) -> ModuleSpec | None:
        old = name.removeprefix(_PREFIX)
        if old == name or not (old in MOVES or old in _FOLDERS):
            return None
        return ModuleSpec(name, self, is_package=old in _FOLDERS)

    def exec_module(self, module: ModuleType) -> None:
        if new := MOVES.get(module.__name__.removeprefix(_PREFIX)):
            sys.modules[module.__name__] = import_module(_PREFIX + new)


def current_name(dotted: str) -> str:
    """Today's spelling of a module, or of a name in one."""
    module, _, member = dotted.rpartition(".")
    for old, rest in ((dotted, ""), (module, f".{member}")):
        new = MOVES.get(old.removeprefix(_PREFIX)) if old.startswith(_PREFIX) else None
        if new and not (_PREFIX + new).startswith(f"{old}."):
            return _PREFIX + new + rest
    return dotted


def forwarder(package: str) -> Callable[[str], Any]:
    """The `__getattr__` of a package that has the name of a released module."""

    def forward(name: str) -> Any:
        # Importing a submodule asks for it here first.
        if name.startswith("__") or find_spec(f"{package}.{name}"):
            raise AttributeError(f"module {package!r} has no attribute {name!r}")
        return getattr(import_module(_PREFIX + MOVES[package.removeprefix(_PREFIX)]), name)

    return forward
