"""Worst regret against eta, gamma and the rates, and the ablations market by market."""

from pathlib import Path
from typing import Any

import pandas as pd
from matplotlib.lines import Line2D

from experiments.reporting.labels import MARKS, learner_label
from experiments.reporting.line_labels import label_ends
from experiments.reporting.notes import FLOOR_NOTE, PAPER, finish
from experiments.reporting.regret_plots import (
    WORST,
    draw_by_market,
    ends,
    line_panels,
    rows_at,
    scale_values,
    setting_title,
)
from experiments.reporting.style import learner_style, plain
from experiments.results.reader import Results
from experiments.studies.sensitivity.analysis import SIZE, is_the_papers, longest
from experiments.studies.sensitivity.variants import ABLATIONS, RATES, bases

Lines = list[tuple[pd.DataFrame, dict[str, Any]]]  # rows with a `value`, and how to draw them

_OUTSIDE = f"† settings outside the theorem of {PAPER}"
_RING: dict[str, Any] = {"marker": "o", "ms": 9, "mfc": "none", "color": "k", "linestyle": ""}
_RATE_STYLES: dict[str, dict[str, Any]] = {
    "rate": {"color": "#D55E00", "marker": "o"},
    "held_rate": {"color": "#0072B2", "marker": "s"},
}
_AXIS_LABELS = {
    "eta": "learning rate η",
    "gamma": r"$\gamma$ (the leader's barrier weighs 1/$\gamma$)",
}


def draw_sweep(results: Results, sweep: pd.DataFrame, scores: pd.DataFrame, path: Path) -> None:
    """A line per base, with the other learners as levels. `path` is named after the setting."""
    learners, lines = results.config["algorithm"], []
    sweep = sweep.astype({"value": float}).sort_values("value")
    span = pd.DataFrame({"value": ends(sweep["value"])})
    for name, entry in learners.items():
        style = {**learner_style(results, name), "label": plain(learner_label(results, name))}
        if len(own := sweep[sweep["base"] == name]):
            label = plain(entry["about"]["label"]) + " †"
            lines.append((own, {**style, "linestyle": "--", "label": label}))
            if is_the_papers(entry):
                lines.append((own[own["algorithm"] == name], _RING))
        elif name not in bases(learners):
            level = scores[scores["algorithm"] == name].merge(span, how="cross")
            lines.append((level, {**style, "marker": ""}))
    keys = [Line2D([], [], label="the setting of that theorem", **_RING)]
    ringed = any(style is _RING for _, style in lines)
    _draw(results, lines, _AXIS_LABELS[path.name], path, keys * ringed)


def draw_rates(results: Results, rates: pd.DataFrame, path: Path) -> None:
    """Worst regret against eta, with the rising rates and without."""
    shared = {"mfc": "none", "linestyle": "--"}
    lines = [
        (rates[rates["setting"] == name], {**style, **shared, "label": f"{RATES[name]} †"})
        for name, style in _RATE_STYLES.items()
    ]
    _draw(results, lines, f"Ada-BARRONS's {_AXIS_LABELS['eta']}", path, [])


def draw_ablations(results: Results, means: pd.DataFrame, path: Path) -> None:
    """Each base and its ablations on each market, at the greatest N."""
    listed = means.drop_duplicates("algorithm")
    labels = {
        row["algorithm"]: f"… {ABLATIONS[row['value']]} †"
        if row["value"] in ABLATIONS
        else learner_label(results, base)
        for base in bases(results.config["algorithm"])
        for row in listed[listed["base"] == base].to_dict("records")
    }
    setting = {key: means[key].max() for key in SIZE}
    draw_by_market(results, means, setting, path, labels, _OUTSIDE)


def _draw(results: Results, lines: Lines, label: str, path: Path, keys: list[Line2D]) -> None:
    """At the longest horizon and the least floor, for the least N and the greatest."""
    drawn = longest(pd.concat([rows for rows, _ in lines], ignore_index=True))
    fixed = {key: drawn[key].iloc[0] for key in SIZE[1:]}
    settings = [{"n_assets": n, **fixed} for n in ends(drawn["n_assets"])]
    figure, axes = line_panels(len(settings), len(lines))
    for ax, setting in zip(axes, settings, strict=True):
        for rows, style in lines:
            own = rows_at(rows, setting)
            ax.plot(own["value"], own["regret"], **style)
        ax.set(xlabel=label, title=setting_title(setting))
        scale_values(ax, "x", drawn["value"].to_numpy(float))
        scale_values(ax, "y", drawn["regret"].to_numpy(float))
    for ax in axes:
        pairs = zip(ax.get_lines(), lines, strict=True)
        label_ends(ax, [line for line, (_, style) in pairs if "label" in style])
    axes[0].set_ylabel(WORST)
    notes = [FLOOR_NOTE, "other sizes: summary.csv", _OUTSIDE]
    notes += [f"some points: {MARKS[mark]}" for mark in MARKS if mark in set(drawn["mark"])]
    if (drawn["status"] != "ok").any():
        notes.append("missing points were ruined, skipped or failed")
    finish(figure, results, [], path, notes, keys)
