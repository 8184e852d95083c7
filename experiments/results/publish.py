"""Writes a run's folder from its cells' outcomes."""

import json
import logging
import platform
import re
import shutil
import subprocess
from collections import defaultdict
from collections.abc import Sequence
from functools import reduce
from pathlib import Path, PureWindowsPath
from typing import Any

import numpy as np
import pandas as pd

from barrons.version import __version__
from experiments.config.compose import computing_keys
from experiments.config.schema import Config
from experiments.results.beside import beside
from experiments.results.csv_files import write_csv
from experiments.results.reader import FORMAT_VERSION, IDENTITY, Results, write_manifest
from experiments.sweep.cell import Cell, Outcome
from experiments.sweep.provenance import installed_version

_SUMMARY = ["regret", "log_wealth", "max_gradient", "gap"]
_BULKY = ("curves", "fee_curves", "weights", "restarts", "diagnostics")  # stored as Parquet
_EXPORT = "exported_weights"
# A path that leaves the current folder: a whole value, or a setting quoted in a learner's label.
_OUTSIDE = r"(?:/|~\w*[\\/]|\\\\|[A-Za-z]:[\\/]|\.\.[\\/])"
_PRIVATE_PATH = re.compile(rf"^{_OUTSIDE}.*|(?<=[=']){_OUTSIDE}[^,']*")
_PACKAGES = ("numpy", "scipy", "numba", "pandas", "clarabel", "mosek", "hydra-core")


def assemble(
    folder: Path, config: Config, cells: Sequence[Cell], outcomes: Sequence[Outcome]
) -> Results:
    """What `write_results` would store, in memory."""
    pairs = sorted(zip(cells, outcomes, strict=True), key=lambda pair: [*pair[0].identity.values()])
    return Results(folder, _manifest(config, cells), _tables(pairs))


def write_results(
    folder: Path,
    config: Config,
    cells: Sequence[Cell],
    outcomes: Sequence[Outcome],
    stored: Sequence[Results] = (),
) -> None:
    """Replace `folder`, which the caller has locked. A failed write leaves the old one whole.

    The learners of `stored` are written among the run's own.
    """
    results = reduce(beside, stored, assemble(folder, config, cells, outcomes))
    drop_dangling(folder)
    folder = folder.resolve()  # A link to another disk stays a link.
    draft, old = (folder.with_name(f".{folder.name}.{end}") for end in ("part", "old"))
    if old.exists() and not folder.exists():  # killed between the two renames below
        old.rename(folder)
    for leftover in (draft, old):
        remove(leftover)
    draft.mkdir()
    try:
        files = [_write_table(draft, name, table) for name, table in results.tables.items()]
        _export_weights(draft / _EXPORT, list(zip(cells, outcomes, strict=True)))
        write_manifest(draft, {**results.manifest, "tables": files})
        if folder.exists():
            _keep_foreign_files(folder, draft)
            folder.rename(old)
        draft.rename(folder)
        shutil.rmtree(old, ignore_errors=True)
    finally:
        shutil.rmtree(draft, ignore_errors=True)


def make_folder(folder: Path) -> None:
    drop_dangling(folder)
    folder.mkdir(parents=True, exist_ok=True)


def drop_dangling(path: Path) -> None:
    """A link to nothing holds no data, but it would block the name that it has."""
    if path.is_symlink() and not path.exists():
        logging.getLogger(__name__).warning(
            "warning: %s was a link to %s, which does not exist; it is replaced",
            path,
            path.readlink(),
        )
        path.unlink(missing_ok=True)


def remove(path: Path) -> None:
    """A file, a folder or a link, if it is there; never what a link leads to."""
    if path.is_dir() and not path.is_symlink():
        shutil.rmtree(path)
    else:
        path.unlink(missing_ok=True)


def _tables(pairs: list[tuple[Cell, Outcome]]) -> dict[str, pd.DataFrame]:
    identities = pd.DataFrame([cell.identity for cell, _ in pairs])
    outcomes = [outcome for _, outcome in pairs]
    measured = list(dict.fromkeys([*_SUMMARY, *(name for o in outcomes for name in o.summary)]))
    summary = identities.join(pd.DataFrame([o.summary for o in outcomes], columns=measured))
    summary["status"] = [outcome.status for outcome in outcomes]
    summary["reason"] = [outcome.reason or "-" for outcome in outcomes]
    timings = identities.join(pd.DataFrame([outcome.timings for outcome in outcomes]))
    tables = {"summary": summary, "timings": timings[[bool(o.timings) for o in outcomes]]}

    columns: dict[str, dict[str, list[Any]]] = defaultdict(lambda: defaultdict(list))
    owners: dict[str, list[int]] = defaultdict(list)
    for position, outcome in enumerate(outcomes):
        for name, table in outcome.tables.items():
            if name != _EXPORT:
                for column, values in table.items():
                    # Cells need not share columns, and a value must stay in its own cell's rows.
                    gap = len(owners[name]) - len(columns[name][column])
                    columns[name][column] += [*[None] * gap, *values]
                owners[name] += [position] * len(next(iter(table.values()), []))
    for name in sorted(columns):
        if owners[name]:
            owned = identities.iloc[owners[name]].reset_index(drop=True)
            for values in columns[name].values():
                values += [None] * (len(owned) - len(values))
            tables[name] = owned.join(pd.DataFrame(columns[name]))
    return tables


def _write_table(folder: Path, name: str, table: pd.DataFrame) -> str:
    if name not in _BULKY:
        digits = "%.4g" if name == "timings" else None
        write_csv(table.astype({"floor": str}), folder / f"{name}.csv", digits)
        return f"{name}.csv"
    values = [c for c in table if c not in IDENTITY and table[c].dtype == np.float64]
    table.to_parquet(
        folder / f"{name}.parquet",
        index=False,
        compression="zstd",
        compression_level=15,
        use_dictionary=[c for c in table if c not in values],
    )
    return f"{name}.parquet"


def _export_weights(folder: Path, pairs: list[tuple[Cell, Outcome]]) -> None:
    for cell, outcome in pairs:
        if _EXPORT in outcome.tables:
            table = pd.DataFrame(outcome.tables[_EXPORT])
            table.columns = pd.Index(
                [column.removeprefix("weight of ") for column in table.columns]
            )
            name = re.sub(r"[^\w.-]", "_", f"{cell.market.name}-{cell.algorithm.name}-{cell.seed}")
            folder.mkdir(exist_ok=True)
            write_csv(table, folder / f"{name}.csv")


def _keep_foreign_files(folder: Path, draft: Path) -> None:
    """Carry over what the last run did not write itself, such as a user's notes."""
    try:
        manifest = json.loads((folder / "manifest.json").read_text(encoding="utf-8"))
        ours = [*manifest["tables"], *manifest.get("derived", [])]
    except (OSError, ValueError, KeyError):
        ours = []
    for path in folder.iterdir():
        if path.name in (*ours, _EXPORT) or (draft / path.name).exists():
            continue
        if path.is_dir() and not path.is_symlink():
            shutil.copytree(path, draft / path.name, symlinks=True)
        else:
            shutil.copy2(path, draft / path.name, follow_symlinks=False)


def _manifest(config: Config, cells: Sequence[Cell]) -> dict[str, Any]:
    return {
        "format_version": FORMAT_VERSION,
        "text_marked": True,
        "tables": [],
        "derived": [],
        "commit": _commit(),
        "python": platform.python_version(),
        "packages": {
            "barrons": __version__,
            **{name: installed_version(name) for name in _PACKAGES},
        },
        "cpu": _cpu(),
        "data": {cell.market.name: cell.data_digest for cell in cells if cell.data_digest},
        "config": stored_config(config),
    }


def stored_config(config: Config) -> dict[str, Any]:
    """The config as a manifest holds it."""
    return _without_private_paths(computing_keys(config))


def _without_private_paths(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _without_private_paths(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_without_private_paths(item) for item in value]
    if isinstance(value, str):
        return _PRIVATE_PATH.sub(lambda path: PureWindowsPath(path[0]).name, value)
    return value


def _commit() -> str | None:
    """The checkout's commit, marked if its code or config has changed since."""
    root = Path(__file__).resolve().parents[2]
    if not (root / ".git").exists() or shutil.which("git") is None:
        return None

    def git(*arguments: str) -> str:
        command = ["git", "-C", str(root), *arguments]
        return subprocess.run(command, capture_output=True, check=False).stdout.decode().strip()

    changed = git("status", "--porcelain", "--", "barrons", "baselines", "experiments", "conf")
    return git("rev-parse", "HEAD") + ("-dirty" if changed else "")


def _cpu() -> str:
    info = Path("/proc/cpuinfo")
    named = re.search(
        r"model name\s*: (.+)", info.read_text(encoding="utf-8") if info.exists() else ""
    )
    return named[1] if named else platform.processor() or platform.machine()
