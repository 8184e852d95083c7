"""A panel per learner: its worst regret against the value of its setting."""

import math
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.lines import Line2D
from matplotlib.ticker import LogLocator

from experiments.reporting.labels import learner_label, number_text
from experiments.reporting.regret_plots import setting_title
from experiments.reporting.style import COLUMN, PAGE, add_legend, new_figure, plain, save
from experiments.results.reader import Results

_MARKS: dict[str, dict[str, Any]] = {
    "as_set": {"marker": "s", "color": "k", "mfc": "none", "ms": 7, "linestyle": ""},
    "chosen": {"marker": "*", "color": "#D55E00", "ms": 8, "linestyle": ""},
}


def draw_curves(results: Results, rows: pd.DataFrame, path: Path) -> None:
    names = [name for name in results.config["algorithms"] if name in set(rows["algorithm"])]
    columns = min(3, len(names))
    lines = math.ceil(len(names) / columns)
    width = PAGE if columns > 1 else COLUMN
    figure, axes = new_figure(lines, columns, width=width, height=1.9 * lines + 0.9, sharey=True)
    for ax, name in zip(axes.flat, names, strict=False):
        own = rows[rows["algorithm"] == name].dropna(subset="value").sort_values("value")
        _draw_curve(ax, own)
        ax.set_title(plain(learner_label(results, name)))
    for ax in axes.flat[len(names) :]:
        ax.set_visible(False)
    axes[0, 0].set_yscale("log" if rows["regret"].min() > 0 else "symlog")
    axes[0, 0].margins(y=0.25)
    for ax in axes[:, 0]:
        ax.set_ylabel("worst regret found (nats)")
    size = {key: rows[key].iloc[0].item() for key in ("n_assets", "horizon", "floor")}
    figure.suptitle(setting_title(size), fontsize=8)
    proved = all(results.config["algorithm"][name]["about"]["regret_bound"] for name in names)
    labels = {"as_set": "as its theorem sets it" if proved else "as set", "chosen": "best found"}
    keys = [Line2D([], [], label=labels[mark], **style) for mark, style in _MARKS.items()]
    notes = ["grey words: the worst market at each end"]
    notes += ["∞: ruined, or broke down"] * bool(np.isinf(rows["regret"]).any())
    add_legend(figure, results, names, extra=keys, notes=notes, markers=False)
    save(figure, path.parent, path.name)


def _draw_curve(ax: Any, own: pd.DataFrame) -> None:
    shown = own[np.isfinite(own["regret"])]
    ax.plot(own["value"], own["regret"].replace(np.inf, np.nan), "o-", color="#0072B2", ms=2.5)
    for mark, style in _MARKS.items():
        ax.plot(shown["value"][shown[mark]], shown["regret"][shown[mark]], **style)
    on_top = {"transform": ax.get_xaxis_transform(), "ha": "center", "va": "top"}
    for value in own["value"][np.isinf(own["regret"])]:
        ax.plot([value], [1], alpha=0, transform=on_top["transform"])
        ax.text(value, 1, "∞", **on_top)
    for place, side in ((0, "left"), (-1, "right")) if len(shown) else ():
        end, look = shown.iloc[place], {"ha": side, "color": "0.4", "fontsize": 6.5}
        point, words = (end["value"], end["regret"]), plain(end["found"].replace("_", " "))
        ax.annotate(words, point, (0, 6), textcoords="offset points", **look)
    best = own.loc[own["chosen"], ["value", "regret"]].to_numpy()
    named = "".join(f"; best {value:.3g}: {number_text(regret)}" for value, regret in best)
    ax.set_xlabel(plain(own["setting"].iloc[0]) + named)
    if own["value"].min() > 0:
        ax.set_xscale("log")
        ax.xaxis.set_major_locator(LogLocator(numticks=5))
        ax.tick_params(axis="x", which="minor", labelbottom=np.ptp(np.log10(own["value"])) < 1)
