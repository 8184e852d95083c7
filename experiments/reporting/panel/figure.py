"""Draws a panel, and writes its caption and its numbers beside it."""

import hashlib
import math
import re
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from experiments.errors import UsageError
from experiments.reporting import regret_plots
from experiments.reporting.labels import learner_label, number_text
from experiments.reporting.panel.caption import INTEGRATED, caption
from experiments.reporting.panel.selection import AXES, LEARNER, ROUND, Panel
from experiments.reporting.style import COLUMN, learner_style, new_figure, paper_style, plain, save
from experiments.reporting.typeset import escape_latex
from experiments.results.csv_files import write_csv
from experiments.results.publish import make_folder

_LEGEND_LETTERS = 24  # Two labels of this length fit side by side in a column.
_PER_INCH = {"": 1.0, "in": 1.0, "cm": 2.54, "mm": 25.4, "pt": 72.27}  # TeX's point
_NARROWEST, _WIDEST = 2.0, 20.0  # inches


def inches(width: str) -> float:
    parsed = re.fullmatch(r"(\d*\.?\d+)([a-z]*)", width)
    if parsed and parsed[2] in _PER_INCH:
        value = float(parsed[1]) / _PER_INCH[parsed[2]]
        if _NARROWEST <= value <= _WIDEST:
            return value
    raise UsageError(
        f"width={width} is not a width from {_NARROWEST:g} to {_WIDEST:g} inches; write it as "
        "5.5, 14cm or 397pt"
    )


def write_panel(panel: Panel, folder: Path, name: str = "", width: float | None = None) -> Path:
    """Returns the path that the five files share, less their suffixes."""
    name = name or _default_name(panel, width)
    if not re.fullmatch(r"[\w+-]+", name):
        raise UsageError(f"name={name} cannot name a figure; use letters, digits, _, + and -")
    points = regret_plots.with_bars(panel.points)
    points["barred"] &= panel.axis in AXES
    make_folder(folder)
    with paper_style():
        draw = _dots if panel.axis == LEARNER else _lines
        save(draw(panel, points, width or COLUMN), folder, name)
    text = caption(panel, bars=bool(points["barred"].any()))
    (folder / f"{name}.txt").write_text(text + "\n", encoding="utf-8")
    (folder / f"{name}.tex").write_text(_float(name, text, width), encoding="utf-8")
    write_csv(
        panel.points.assign(measure=panel.measure, solver=panel.solver), folder / f"{name}.csv"
    )
    return folder / name


def _lines(panel: Panel, points: pd.DataFrame, width: float) -> Figure:
    labels = [plain(learner_label(panel.results, name)) for name in panel.learners]
    letters = max(_LEGEND_LETTERS, *map(len, labels))
    columns = max(1, int(2 * width / COLUMN * _LEGEND_LETTERS / letters))
    height = 2.2 * math.sqrt(width / COLUMN) + 0.14 * math.ceil(len(labels) / columns)
    figure, axes = new_figure(width=width, height=height)
    ax, axis = axes[0, 0], panel.axis
    values = sorted(points[axis].dropna().unique().tolist(), reverse=axis == "floor")
    styles = [learner_style(panel.results, name) for name in panel.learners]
    for place in reversed(range(len(styles))):  # so that the first is on top
        own = points[points["algorithm"] == panel.learners[place]].set_index(axis)
        style = styles[place]
        if axis == ROUND:
            own = own[own.index.notna()]
            style = {**style, "markevery": _staggered(own, place / len(styles))}
        else:
            own = own.reindex(values)
        places = regret_plots.positions(axis, own.index.tolist())
        if panel.measure == INTEGRATED:
            if "played_regret" in own:
                ax.plot(places, own["played_regret"], **{**style, "linestyle": ""})
            # A lone point has no line to stand for it, and a learner's marker would say "played".
            lone = (own.index == 0) & (axis == "floor")
            ax.plot(np.array(places)[lone], own["regret"][lone], "_", color=style["color"], ms=9)
            style = {**style, "marker": ""}
        regret_plots.draw_learner(ax, places, own, style)
    if not (axis == ROUND and set(panel.markets) <= set(panel.results.manifest.get("data", {}))):
        regret_plots.scale_axes(ax, axis, values, points)  # Real markets keep even scales.
    if (points["regret"] == math.inf).any():
        ax.margins(y=0.15)  # room for the marks of ruin
    ax.set(xlabel=regret_plots.AXIS_LABELS.get(axis, "round $t$"), ylabel=_quantity(panel))
    handles = [Line2D([], [], label=text, **s) for text, s in zip(labels, styles, strict=True)]
    figure.legend(
        handles=handles,
        loc="outside lower center",
        ncols=columns,
        handlelength=2.4,
        columnspacing=1,
    )
    return figure


def _staggered(own: pd.DataFrame, phase: float) -> slice:
    """A few markers to a line, at other places for each learner."""
    step = max(1, len(own) // 8)
    return slice(int(phase * step), None, step)


def _dots(panel: Panel, points: pd.DataFrame, width: float) -> Figure:
    figure, axes = new_figure(width=width, height=0.6 + 0.19 * len(panel.learners))
    ax, rows = axes[0, 0], points.set_index("algorithm").loc[panel.learners]
    for place, (name, row) in enumerate(rows.iterrows()):
        style: Any = {**learner_style(panel.results, str(name)), "linestyle": ""}
        if math.isfinite(row["regret"]):
            ax.plot([row["regret"]], [place], **style)
        text = number_text(row["regret"], row["status"])
        ax.text(1.02, place, text, transform=ax.get_yaxis_transform(), va="center", fontsize=7)
    labels = [plain(learner_label(panel.results, name)) for name in panel.learners]
    ax.set_yticks(range(len(labels)), labels)
    finite = rows["low"][np.isfinite(rows["regret"])]
    if len(finite) and finite.min() > 0 and finite.max() > 10 * finite.min():
        ax.set_xscale("log")
    ax.set(ylim=(len(labels) - 0.5, -0.5), xlabel=_quantity(panel))
    return figure


def _quantity(panel: Panel) -> str:
    if panel.measure == INTEGRATED:
        return "integrated regret (nats)"
    return (
        "worst regret (nats)" if len(panel.markets) > 1 and panel.axis != ROUND else "regret (nats)"
    )


def _default_name(panel: Panel, width: float | None) -> str:
    marks = {"n_assets": "N", "horizon": "T", "floor": "floor"}
    parts = [f"by_{panel.axis}", *(f"{marks[k]}{v:.7g}" for k, v in panel.setting.items())]
    rest = repr(
        (panel.learners, panel.markets, panel.measure, panel.solver, *[width] * bool(width))
    )
    parts.append(hashlib.sha256(rest.encode()).hexdigest()[:6])
    return re.sub(r"[^\w-]", "", "-".join(parts).replace(".", "p"))


def _float(name: str, text: str, width: float | None) -> str:
    size = f"{width:.4g}in" if width else r"\columnwidth"  # Scaling would change the type's size.
    lines = [
        r"\begin{figure}[tp]",
        r"\centering",
        rf"\includegraphics[width={size}]{{{name}.pdf}}",
        rf"\caption{{{escape_latex(text)}}}",
        rf"\label{{fig:{name}}}",
        r"\end{figure}",
    ]
    return "\n".join(lines) + "\n"
