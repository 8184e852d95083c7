"""Reads a run's folder. docs/using/results.md gives the format."""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from experiments.errors import UsageError, one_line
from experiments.results.csv_files import unmarked

FORMAT_VERSION = 1
IDENTITY = ["algorithm", "market", "n_assets", "horizon", "floor", "seed", "solver", "measure"]

_TEXT_COLUMNS = ["algorithm", "market", "solver", "measure", "status", "reason", "name", "sequence"]
# Before 3.1, pandas may misread a float's last digit unless told not to.
_OLD_PANDAS = tuple(map(int, pd.__version__.split(".")[:2])) < (3, 1)
_EXACT_FLOATS: dict[str, Any] = {"float_precision": "round_trip"} if _OLD_PANDAS else {}


@dataclass(frozen=True)
class Results:
    """A run's manifest, and its tables as data frames: `results.summary`, `results.curves`, ..."""

    folder: Path
    manifest: dict[str, Any]
    tables: dict[str, pd.DataFrame]

    @property
    def config(self) -> dict[str, Any]:
        return self.manifest["config"]

    def __getitem__(self, name: str) -> pd.DataFrame:
        if name not in self.tables:
            raise KeyError(self._lacks(name))
        return self.tables[name]

    def __getattr__(self, name: str) -> pd.DataFrame:
        if name == "tables":  # while being copied or unpickled
            raise AttributeError(name)
        if name not in self.tables:
            raise AttributeError(self._lacks(name))
        return self.tables[name]

    def _lacks(self, name: str) -> str:
        return f"these results have no table {name!r}; they have: {', '.join(self.tables)}"


def load_results(folder: str | Path) -> Results:
    """Read a folder such as `results/adversarial`."""
    folder = Path(folder)
    try:
        manifest = json.loads((folder / "manifest.json").read_text(encoding="utf-8"))
        version = int(manifest["format_version"])
        files = manifest["tables"] if version <= FORMAT_VERSION else []
    except (FileNotFoundError, NotADirectoryError):
        near = ", ".join(str(folder.parent / name) for name in run_names(folder.parent))
        raise UsageError(
            f"{folder} holds no manifest.json; name a finished run's folder, such as "
            + (near or "results/adversarial")
        ) from None
    except (ValueError, KeyError, TypeError) as error:
        raise _damaged(folder / "manifest.json", error) from None
    if version > FORMAT_VERSION:
        raise UsageError(
            f"{folder} is in results format {version}, newer than the {FORMAT_VERSION} that this "
            "release reads; upgrade barrons"
        )
    marked = manifest.get("text_marked", False)
    tables = {Path(file).stem: _read_table(folder / file, marked) for file in files}
    return Results(folder, manifest, tables)


def run_names(folder: Path) -> list[str]:
    """The finished runs directly under a folder."""
    return sorted(path.parent.name for path in folder.glob("[!.]*/manifest.json") if path.exists())


def write_manifest(folder: Path, manifest: dict[str, Any]) -> Path:
    path = folder / "manifest.json"
    draft = folder / ".manifest.part"
    draft.write_bytes(json.dumps(manifest, indent=1, ensure_ascii=False).encode() + b"\n")
    draft.replace(path)
    return path


def _read_table(path: Path, marked: bool) -> pd.DataFrame:
    try:
        if path.suffix == ".parquet":
            return pd.read_parquet(path)
        # A learner or a market may well be called NA.
        table = pd.read_csv(
            path,
            dtype=dict.fromkeys(_TEXT_COLUMNS, str),
            keep_default_na=False,
            na_values=[""],
            **_EXACT_FLOATS,
        )
    except (OSError, ValueError) as error:
        raise _damaged(path, error) from None
    return unmarked(table) if marked else table


def _damaged(path: Path, error: Exception) -> UsageError:
    return UsageError(f"{path} is damaged ({one_line(error)}); run its experiment again")
