"""From the words after `plot.py RUN` to the numbers that one panel shows."""

import math
from collections.abc import Mapping
from dataclasses import asdict, dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from experiments.config.schema import About
from experiments.errors import UsageError, unknown
from experiments.reporting.scores import SETTING, finished, worst_over_markets
from experiments.results.reader import Results

AXES = SETTING[1:]
ROUND, LEARNER = "round", "algorithm"
# run.py's plurals and summary.csv's singulars both name a column.
_COLUMNS = {
    **{key: key for key in ("algorithm", "market", *AXES, "measure", "solver")},
    **{f"{key}s": key for key in ("algorithm", "market", "horizon", "floor")},
}
_FLOOR_DIGITS = 1e-5  # A stored market's floor is measured, and is shown to six digits.


@dataclass(frozen=True)
class Panel:
    results: Results  # whose config describes every learner and market shown
    learners: list[str]
    markets: list[str]
    setting: dict[str, Any]  # N, T and the floor, less the one that is varied
    measure: str
    solver: str
    axis: str  # one of AXES, or ROUND; or LEARNER, where the run kept no curves
    points: pd.DataFrame


def select(results: Results, wanted: Mapping[str, str]) -> Panel:
    """Whichever of N, T and the floor still has several values goes on the horizontal axis."""
    chosen = {_column(key): _listed(key, text) for key, text in wanted.items()}
    cells, config = results.summary, results.config
    defaults = {"measure": config["measure"].rpartition(".")[2], "solver": config["solver"]["name"]}
    for column, default in defaults.items():
        held = cells[column].unique().tolist()
        names = chosen.setdefault(column, [default] if default in held else held)
        if len(names) > 1:
            raise UsageError(f"a panel shows one {column}; add {column}= one of {', '.join(held)}")
    for column in ("measure", "solver", "algorithm", "market", *AXES):
        if column in chosen:
            cells = _matching(cells, column, chosen[column])
    if "algorithm" not in chosen:
        cells = cells[cells["algorithm"].isin(finished(cells)["algorithm"])]
    if finished(cells).empty:
        raise UsageError("none of the chosen cells finished; summary.csv gives the reasons")

    learners = _in_order(cells["algorithm"], chosen.get("algorithm", config["algorithms"]))
    markets = _in_order(cells["market"], config["markets"])
    axis, points = _points(results, cells, markets)
    setting = {key: cells[key].iloc[0].item() for key in AXES if key != axis}
    described = _described(results, learners, markets)
    (measure,), (solver,) = chosen["measure"], chosen["solver"]
    return Panel(described, learners, markets, setting, measure, solver, axis, points)


def _points(results: Results, cells: pd.DataFrame, markets: list[str]) -> tuple[str, pd.DataFrame]:
    varied = [axis for axis in AXES if cells[axis].nunique() > 1]
    if len(varied) > 1:
        choices = "; ".join(f"{axis}= one of {_values(cells[axis])}" for axis in varied)
        raise UsageError(
            f"a panel varies at most one quantity, so fix {len(varied) - 1} of these (or choose "
            f"one stored market with markets=): {choices}"
        )
    points = worst_over_markets(cells, markets).drop(columns="max_gradient")
    if "played_regret" in cells and cells["played_regret"].notna().any():
        points = points.merge(cells[[*SETTING, "market", "played_regret"]], how="left")
    if varied:
        return varied[0], points
    curves = _curves(results, cells, points)
    return (LEARNER, points) if curves is None else (ROUND, curves)


def _curves(results: Results, cells: pd.DataFrame, scores: pd.DataFrame) -> pd.DataFrame | None:
    """Each learner's regret by round, on the market that ends worst for it."""
    if "curves" not in results.tables:
        return None
    games = cells[[*SETTING, "market", "measure", "solver"]].drop_duplicates()
    curves = results["curves"].merge(games.merge(finished(scores)[[*SETTING, "market"]]))
    if curves[ROUND].nunique() < 2:
        return None
    means = curves.groupby([*SETTING, "market", ROUND], as_index=False).agg(
        regret=("regret", "mean"), low=("regret", "min"), high=("regret", "max")
    )
    means.loc[means["high"] == math.inf, "regret"] = math.inf
    ruined = means["regret"] == math.inf
    means = means[~ruined | (ruined.groupby(means["algorithm"]).cumsum() == 1)]
    return means.merge(scores.drop(columns=["regret", "low", "high"]), how="right")


def _matching(cells: pd.DataFrame, column: str, words: list[str]) -> pd.DataFrame:
    kept = np.zeros(len(cells), dtype=bool)
    for word in words:
        if column in AXES:
            tolerance = _FLOOR_DIGITS if column == "floor" else 0.0
            match = np.isclose(cells[column], _number(column, word), rtol=tolerance, atol=0.0)
            if not match.any():
                held = _values(cells[column])
                raise UsageError(f"no chosen cell has {column}={word}; choose from: {held}")
        elif not (match := (cells[column] == word).to_numpy()).any():
            raise unknown(f"{column} among the chosen cells", word, set(cells[column]))
        kept |= match
    return cells[kept]


def _described(results: Results, learners: list[str], markets: list[str]) -> Results:
    """A plan may add learners and markets that the config does not list."""
    config = dict(results.config)
    for group, names, caveat in (
        ("algorithm", learners, "a variation on the learner's own settings"),
        ("market", markets, ""),
    ):
        added = {name: {"about": asdict(About(label=name, caveat=caveat))} for name in names}
        config[group] = {**added, **config[group]}
    return replace(results, manifest={**results.manifest, "config": config})


def _column(key: str) -> str:
    if key not in _COLUMNS:
        raise unknown("key", key, [*_COLUMNS, "name", "width", "output_dir"])
    return _COLUMNS[key]


def _listed(key: str, text: str) -> list[str]:
    words = [word.strip() for word in text.removeprefix("[").removesuffix("]").split(",")]
    if not all(words):
        raise UsageError(f"{key}={text} has an empty entry; write {key}=a, or {key}=[a,b]")
    return list(dict.fromkeys(words))


def _number(column: str, word: str) -> float:
    try:
        return float(word)
    except ValueError:
        raise UsageError(f"{column} takes numbers, not {word!r}") from None


def _values(column: pd.Series) -> str:
    values = sorted(column.unique().tolist())
    return ", ".join(
        f"{v:g}" if isinstance(v, float) or float(f"{v:g}") == v else str(v) for v in values
    )


def _in_order(column: pd.Series, preferred: list[str]) -> list[str]:
    held = column.unique().tolist()
    return [name for name in dict.fromkeys([*preferred, *held]) if name in held]
