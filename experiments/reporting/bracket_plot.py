"""A row for each learner: above all, the regret found and the bound proved on its worst case."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from experiments.reporting.labels import learner_label, mark_notes, number_text
from experiments.reporting.notes import FLOOR_NOTE, finish, own_learners
from experiments.reporting.regret_plots import WORST, Setting, rows_at, scale_values, setting_title
from experiments.reporting.style import PAGE, new_figure, plain
from experiments.results.reader import Results

DOT: dict[str, Any] = {"linestyle": "", "marker": "o", "color": "#D55E00", "ms": 4}
_RING: dict[str, Any] = {**DOT, "color": "0.45", "mfc": "white", "ms": 6, "mew": 0.7}
_BOUND: dict[str, Any] = {**DOT, "marker": "|", "color": "k", "ms": 8, "mew": 1.2}
_MARKS = {
    "start_regret": {**_RING, "label": "on the fixed markets alone"},
    "regret": DOT,
    "bound": {**_BOUND, "label": "proved upper bound"},
}
_MINIMAX: dict[str, Any] = {"color": "k", "linewidth": 0.8, "linestyle": ":"}


def draw_brackets(
    results: Results,
    scores: pd.DataFrame,
    settings: Sequence[Setting],
    path: Path,
    label: str = WORST,
    note: str = FLOOR_NOTE,
) -> None:
    """A panel per setting. `scores` may have `start_regret`, `bound`, `minimax` and `mark`."""
    panels = [rows_at(scores, setting).set_index("algorithm") for setting in settings]
    figure, axes, names = learner_rows(results, panels[0]["regret"], len(panels))
    keys: dict[Any, Line2D] = {}
    for ax in axes[1:]:
        ax.sharex(axes[0])
    for ax, setting, own in zip(axes, settings, panels, strict=True):
        keys |= {line.get_label(): line for line in draw_regrets(ax, own.reindex(names))}
        ax.set(title=setting_title(setting), xlabel=label)
    values = pd.concat(panels).reindex(columns=[*_MARKS, "minimax"])
    scale_values(axes[0], "x", values.to_numpy(float))
    notes = ["a bound is drawn only where its constants are known"] * ("bound" in scores)
    notes += [note, *mark_notes(pd.concat(panels).get("mark", ()))]
    finish(figure, results, names, path, notes, [*keys.values()])


def learner_rows(results: Results, rank: pd.Series, panels: int) -> tuple[Figure, Any, list[str]]:
    """Panels side by side, and the learners down their side, from the least `rank`."""
    names = rank.reindex(results.config["algorithms"]).sort_values(kind="stable").index.tolist()
    width, height = min(PAGE, 1.9 + 2.6 * panels), 0.16 * len(names) + 0.75
    figure, (axes,) = new_figure(1, panels, width=width, height=height)
    own = own_learners(results)
    for ax in axes:
        ax.set(ylim=(len(names) - 0.4, -0.6), yticks=[])
        across = {"transform": ax.get_yaxis_transform(), "zorder": 0}
        ax.hlines(range(len(names)), 0, 1, color="0.92", linewidth=0.5, **across)
    for place, name in enumerate(names):
        weight = "bold" if name in own else "normal"
        _beside(axes[0], -0.02, place, learner_label(results, name), ha="right", weight=weight)
    return figure, axes, names


def write_values(ax: Any, texts: Sequence[str]) -> None:
    for place, text in enumerate(texts):
        _beside(ax, 1.02, place, text)


def draw_regrets(ax: Any, own: pd.DataFrame) -> list[Line2D]:
    """`own` has the rows in their order. Returns the keys to its marks."""
    values = own.reindex(columns=[*_MARKS, "minimax"]).astype(float).replace(np.inf, np.nan)
    places, keys = np.arange(len(own)), []
    ax.hlines(places, values["regret"], values["bound"], color="0.75", linewidth=2.5)
    for column, style in _MARKS.items():
        if values[column].notna().any():
            keys += ax.plot(values[column], places, **style) * ("label" in style)
    if pd.notna(minimax := values["minimax"].max()):
        keys.append(
            ax.axvline(minimax, label="minimax: the least that any learner can ensure", **_MINIMAX)
        )
    texts = map(number_text, own["regret"], own["status"].fillna("-"))
    marks = own.get("mark", pd.Series("", own.index)).fillna("")
    write_values(ax, [text + mark for text, mark in zip(texts, marks, strict=True)])
    return keys


def _beside(ax: Any, x: float, place: int, text: str, **style: Any) -> None:
    ax.text(x, place, plain(text), transform=ax.get_yaxis_transform(), va="center", size=7, **style)
