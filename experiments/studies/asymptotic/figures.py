"""Regret against T on one market, with the crossings marked: the picture for a newcomer."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.lines import Line2D
from scipy.interpolate import PchipInterpolator

from experiments.reporting.labels import learner_label
from experiments.reporting.line_labels import label_ends
from experiments.reporting.notes import finish, own_learners
from experiments.reporting.regret_plots import rows_at
from experiments.reporting.style import PAGE, learner_style, new_figure, plain
from experiments.reporting.typeset import power_of_ten
from experiments.results.reader import Results
from experiments.studies.asymptotic import analysis

_PLAYED: dict[str, Any] = {"linestyle": "", "marker": "o", "markersize": 2.8}
_CROSSING: dict[str, Any] = {"linestyle": "", "marker": "o", "ms": 6, "mfc": "white", "mec": "k"}
_ARROW = {"arrowstyle": "-", "color": "0.35", "linewidth": 0.5, "relpos": (1, 0.5), "shrinkB": 3}


def draw_crossings(results: Results, folder: Path) -> None:
    """The first `options.lines` learners and a user's own, at the first's least N and floor."""
    every, rows = analysis.with_flows(results), analysis.regrets(results)
    first = rows[rows["algorithm"] == every[0]].sort_values(["n_assets", "floor"])
    n_assets, floor = first["n_assets"].iloc[0], first["floor"].iloc[0]
    rows = rows_at(rows, {"n_assets": n_assets, "floor": floor})
    wanted = {*every[: int(results.config["options"]["lines"])], *own_learners(results)}
    names = [name for name in every if name in wanted & set(rows["algorithm"])]

    figure, [[ax]] = new_figure(width=0.85 * PAGE, height=3.5)
    lines = []
    for name in reversed(names):  # so that the first is on top
        own, style = rows[rows["algorithm"] == name], learner_style(results, name)
        style |= {"marker": "", "linewidth": 2.4 if name == names[0] else 1.1}
        label = plain(learner_label(results, name))
        lines += ax.plot(*_smooth(own["horizon"], own["regret"]), label=label, **style)
        ax.plot(own["horizon"], own["played_regret"], color=style["color"], **_PLAYED)
    ax.set(xscale="log", yscale="log", xlabel="length of the game, in rounds")
    ax.set_ylabel("regret (nats); lower is better")
    ax.margins(x=0.015)
    ax.minorticks_off()
    label_ends(ax, lines)

    found = analysis.crossings(rows, names[0])
    drawn, subject = found["rival"].isin(names), plain(learner_label(results, names[0]))
    _mark(ax, results, found[drawn & (found["verdict"] == analysis.PASSES)])
    ax.set_title(f"When does {subject} overtake its rivals?" if names[1:] else subject)
    keys = [Line2D([], [], color="0.2", label="integrated: computed from a differential equation")]
    if rows["played_regret"].notna().any():
        keys.insert(0, Line2D([], [], color="0.2", label="played round by round", **_PLAYED))
    others = f"{floor:g} times as much" if floor else "nothing"
    notes = [
        "regret: the log-wealth lost to the best fixed mix of the assets, chosen in hindsight",
        f"the market: {n_assets} assets, of which the same one always wins; a loser pays {others}",
        "on other markets any learner may do worse",
    ]
    if len(rest := found["verdict"][~drawn]):
        ahead = (rest == analysis.NEVER).sum()
        notes.append(f"not drawn: {len(rest)} more rivals, of which {ahead} stay ahead (tables.md)")
    finish(figure, results, names, folder / "crossings", notes, keys)


def _mark(ax: Any, results: Results, crossings: pd.DataFrame) -> None:
    """Above the lines and to the left, each higher than the last, so that none covers another."""
    for place, row in enumerate(crossings.sort_values("horizon").to_dict("records")[::-1]):
        point, rival = (row["horizon"], row["regret"]), plain(learner_label(results, row["rival"]))
        ax.plot(*point, zorder=4, **_CROSSING)
        ax.annotate(
            f"overtakes {rival} at {analysis.where(row, _power)} rounds",
            point,
            xytext=(0.03, 0.95 - 0.085 * place),
            textcoords="axes fraction",
            va="center",
            arrowprops={**_ARROW, "connectionstyle": "angle,angleA=0,angleB=90"},
        )


def _smooth(x: pd.Series, y: pd.Series) -> tuple[Any, Any]:
    """A curve through the points, so that lines cross where the crossings are marked."""
    if len(x) < 3:
        return x, y
    logs = np.log(x.to_numpy(dtype=float))
    fine = np.linspace(logs[0], logs[-1], 200)
    return np.exp(fine), np.exp(PchipInterpolator(logs, np.log(y))(fine))


def _power(value: float) -> str:
    mantissa, exponent = power_of_ten(value).split("e")
    return "$" + (rf"{mantissa} \times " if mantissa != "1" else "") + f"10^{{{exponent}}}$"
