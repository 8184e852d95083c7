"""Regret beside time per round, and the curves behind the table's exponents."""

import math
import re
import textwrap
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from experiments.reporting.bracket_plot import DOT, draw_regrets, learner_rows, write_values
from experiments.reporting.labels import learner_label, mark_notes, number_text
from experiments.reporting.notes import FLOOR_NOTE, finish, score_notes, whose
from experiments.reporting.regret_plots import WORST, scale_values, setting_title
from experiments.reporting.style import learner_style, new_figure, plain
from experiments.results.reader import Results
from experiments.studies.table.comparison import Entry, timed_round, uniform_regret
from experiments.studies.table.cross import Cross

_UNIFORM: dict[str, Any] = {"color": "0.55", "linestyle": ":", "label": "never learning"}
_MOST_LINES = 5  # in one panel
_AXIS_LABELS = {"T": "rounds $T$", "N": "assets $N$", "G": "$G$ = 1/floor", "t": "round $t$"}


def shown_floors(results: Results, design: Cross) -> list[float]:
    return sorted({design.centre["floor"], min(results.config["floors"])}, reverse=True)


def draw_trade_off(results: Results, design: Cross, entries: Sequence[Entry], folder: Path) -> None:
    """A row per learner, from the least regret at the centre."""
    scores = pd.DataFrame([entry.score for entry in entries]).set_index("algorithm")
    figure, (left, right), names = learner_rows(results, scores["regret"], 2)
    draw_regrets(left, scores.loc[names, ["regret", "status", "mark"]])
    key = left.axvline(uniform_regret(**design.centre), **_UNIFORM)
    scale_values(left, "x", np.append(scores["regret"].to_numpy(float), key.get_xdata()))
    left.set(title=setting_title(design.centre), xlabel=WORST)

    ranked = sorted(entries, key=lambda entry: names.index(entry.name))
    times = np.array([1e6 * entry.time["value"] for entry in ranked], dtype=float)
    right.plot(times, range(len(names)), **DOT)
    scale_values(right, "x", times)
    texts = [
        number_text(time, entry.time["status"]) + ", rising" * entry.slows_down
        for time, entry in zip(times, ranked, strict=True)
    ]
    write_values(right, texts)
    near = f"near round {timed_round(design.timed_horizons[-1]):,.0f}"
    right.set(title=f"{design.centre['n_assets']} assets, {near}", xlabel="microseconds a round")
    notes = [FLOOR_NOTE, *["rising: later rounds cost more"] * any(e.slows_down for e in entries)]
    notes += [*_exact_only(results, design, entries), *mark_notes(scores["mark"])]
    finish(figure, results, names, folder / "regret_vs_time", notes, [key])


def draw_growth(
    results: Results,
    design: Cross,
    entries: Sequence[Entry],
    parts: dict[str, list[str]],
    folder: Path,
) -> None:
    axes = {"T": "horizon", "N": "n_assets", "G": "floor"}
    regrets = {f"regret_{symbol}": design.text(axis) for symbol, axis in axes.items()}
    times = {
        "time_N": f"near t = {timed_round(design.timed_horizons[0]):,.0f}",
        "time_t": f"N = {design.centre['n_assets']}",
    }
    grouped = [
        [entry for entry in entries if entry.name in group]
        for names in parts.values()
        for group in np.array_split(names, math.ceil(len(names) / _MOST_LINES))
    ]
    _draw_curves(results, grouped, regrets, WORST, folder / "regret_growth")
    _draw_curves(results, grouped, times, "seconds a round", folder / "time_growth")


def _exact_only(results: Results, design: Cross, entries: Sequence[Entry]) -> list[str]:
    """A learner that is exact at this N, and samples above it, is not this fast in general."""
    notes = []
    for entry in entries:
        limit = results.config["algorithm"][entry.name]["about"]["exact_up_to"]
        sampled = entry.curves["time_N"].points.dropna()
        if design.centre["n_assets"] <= limit and len(sampled):
            n_assets, seconds = sampled.iloc[0][["x", "value"]]
            notes.append(
                f"{plain(learner_label(results, entry.name))} is exact only up to $N$ = {limit}; "
                f"its sampler takes {number_text(1e6 * seconds)} μs at $N$ = {n_assets:g}, "
                f"$t$ = {timed_round(design.timed_horizons[0]):,.0f}"
            )
    return notes


def _draw_curves(
    results: Results, groups: list[list[Entry]], panels: dict[str, str], label: str, path: Path
) -> None:
    """A row of panels for each group of learners, and a column for each curve."""
    height = 1.6 * len(groups) + 0.5
    figure, axes = new_figure(len(groups), len(panels), height=height, sharex="col", sharey=True)
    guides, drawn = [], []
    for row, entries in zip(axes, groups, strict=True):
        for ax, key in zip(row, panels, strict=True):
            ax.set(xscale="log", yscale="log")
            lines = []
            for entry in entries:
                points = entry.curves[key].points
                heights = points["value"].astype(float).where(points["value"] > 0)
                lines += ax.plot(points["x"], heights, **learner_style(results, entry.name))
                drawn.append(points.assign(algorithm=entry.name, key=key, height=heights))
            if "regret" in points:
                sizes = (points[axis] for axis in ("n_assets", "horizon", "floor"))
                guides = ax.plot(points["x"], uniform_regret(*sizes), **_UNIFORM)
        labels = [textwrap.fill(plain(learner_label(results, e.name)), 24) for e in entries]
        row[-1].legend(lines, labels, loc="center left", bbox_to_anchor=(1, 0.5))
    every = pd.concat([points for points in drawn if len(points)] or drawn, ignore_index=True)
    for top, bottom, (key, title) in zip(axes[0], axes[-1], panels.items(), strict=True):
        top.set_title(re.sub(r"\b([NTt])\b", r"$\1$", title))
        bottom.set_xlabel(_AXIS_LABELS[key[-1]])
        x = sorted(set(every["x"][every["key"] == key]))
        if x and x[-1] < 30 * x[0]:
            bottom.set_xticks(x, [f"{value:,.4g}" for value in x])
        bottom.set_xticks([], minor=True)
    figure.supylabel(label, fontsize=7.5)
    shown = np.isfinite(every["height"])
    notes = whose(results, "points are missing (table.md says why)", every["algorithm"][~shown])
    if guides:
        notes += [FLOOR_NOTE, *score_notes(results, every[shown])]
    finish(figure, results, results.config["algorithms"], path, notes, guides)
