"""Regret against one swept quantity, and by learner and market."""

import math
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.colors import SymLogNorm
from matplotlib.lines import Line2D
from matplotlib.ticker import LogLocator, NullLocator

from experiments.reporting.labels import learner_label, market_label, number_text
from experiments.reporting.line_labels import label_ends, panel_height
from experiments.reporting.notes import FLOOR_NOTE, finish, score_notes
from experiments.reporting.style import PAGE, learner_style, new_figure, plain
from experiments.results.reader import Results

Setting = dict[str, Any]

_MARKER_HEIGHT = 0.06  # as a share of a panel's height
_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")

WORST = "worst regret found (nats)"
AXIS_LABELS = {
    "horizon": "rounds $T$",
    "n_assets": "assets $N$",
    "floor": r"floor (so $G \leq 1$/floor)",
}


def setting_title(setting: Setting) -> str:
    forms = {"n_assets": "{:,} assets", "horizon": "{:,} rounds", "floor": "floor {:.3g}"}
    return ", ".join(forms[key].format(value) for key, value in setting.items())


def rows_at(table: pd.DataFrame, setting: Setting) -> pd.DataFrame:
    return table[(table[list(setting)] == pd.Series(setting)).all(axis=1)]


def ends(values: pd.Series) -> list[Any]:
    """The least value and the greatest, or the only one."""
    return sorted({values.min(), values.max()})


def line_panels(count: int, lines: int) -> tuple[Any, list[Any]]:
    """A figure with panels, two to a row, that leave room for the names of their lines."""
    rows, columns = math.ceil(count / 2), min(count, 2)
    width, height = PAGE * (1 if count > 1 else 0.75), rows * panel_height(lines)
    figure, axes = new_figure(rows, columns, width=width, height=height, sharey=True)
    for ax in axes.flat[count:]:
        ax.remove()
    return figure, [*axes.flat[:count]]


def draw_against(
    results: Results,
    scores: pd.DataFrame,
    axis: str,
    settings: Sequence[Setting],
    path: Path,
    ylabel: str = WORST,
) -> None:
    """A named line per learner, in panels that each fix the other two quantities."""
    names = results.config["algorithms"]
    drawn = with_bars(pd.concat([rows_at(scores, setting) for setting in settings]))
    figure, axes = line_panels(len(settings), len(names))
    values = sorted(scores[axis].unique(), reverse=axis == "floor")
    places, named = positions(axis, values), []
    for ax, setting in zip(axes, settings, strict=True):
        shown, lines = rows_at(drawn, setting), []
        for name in reversed(names):  # so that the first is on top
            own = shown[shown["algorithm"] == name].set_index(axis).reindex(values)
            style, label = learner_style(results, name), plain(learner_label(results, name))
            draw_learner(ax, places, own, style)
            lines.append(Line2D(places, own["regret"], color=style["color"], label=label))
        scale_axes(ax, axis, values, drawn)
        ax.set(title=setting_title(setting), xlabel=AXIS_LABELS[axis].split()[0])
        ax.margins(y=0.15 if (drawn["status"] == "ruined").any() else 0.05)  # room for ∞
        named.append(lines)
    for ax, lines in zip(axes, named, strict=True):
        label_ends(ax, lines)
    axes[0].set_ylabel(ylabel)
    notes = [FLOOR_NOTE, *score_notes(results, drawn)]
    notes += ["at floor 0 some learners are tuned otherwise"] * (axis == "floor" and 0 in values)
    notes += ["bars: range over seeds"] * bool(drawn["barred"].any())
    notes += ["other sizes and floors: summary.csv"] * (len(drawn) < len(scores))
    finish(figure, results, names, path, notes)


def draw_by_market(
    results: Results,
    means: pd.DataFrame,
    setting: Setting,
    path: Path,
    labels: Mapping[str, str] | None = None,
    note: str = "",
) -> None:
    """The mean regret of each learner, or each of `labels`, on each market; its worst in bold."""
    names = [] if labels else results.config["algorithms"]
    labels = labels or {name: learner_label(results, name) for name in names}
    cells = rows_at(means, setting)
    cells = cells.assign(text=[*map(number_text, cells["regret"], cells["status"])])
    markets = [name for name in results.config["markets"] if name in set(cells["market"])]
    regret, text = (
        cells.pivot(index="algorithm", columns="market", values=column).reindex([*labels])[markets]
        for column in ("regret", "text")
    )
    top = max(10.0, cells["regret"][np.isfinite(cells["regret"])].abs().max())
    shades = SymLogNorm(1.0, vmin=-top, vmax=top)(regret.clip(upper=top).fillna(0.0).to_numpy())
    width, height = min(PAGE, 2.8 + 0.7 * len(markets)), 0.21 * len(labels) + 0.65
    figure, [[ax]] = new_figure(width=width, height=height)
    # Only the pale middle of the colours, so that black type can be read on all.
    ax.pcolormesh(shades, cmap="PuOr_r", vmin=-0.45, vmax=1.45, edgecolor="white", linewidth=0.5)
    worst = regret.eq(regret.max(axis=1), axis=0).to_numpy()
    for (y, x), words in np.ndenumerate(text.fillna("-").to_numpy()):
        weight = "bold" if worst[y, x] else "normal"
        centred = {"ha": "center", "va": "center", "in_layout": False}
        ax.text(x + 0.5, y + 0.5, words, fontsize=6.5, weight=weight, **centred)
    columns = [plain(market_label(results, name)).replace(" ", "\n", 1) for name in markets]
    ax.set_xticks(np.arange(len(markets)) + 0.5, columns, fontsize=6.5)
    ax.set_yticks(np.arange(len(labels)) + 0.5, [*map(plain, labels.values())])
    ax.set(title=f"Regret by market (nats): {setting_title(setting)}", ylim=(len(labels), 0))
    ax.set_frame_on(False)
    ax.tick_params(length=0)
    ax.grid(False)
    notes = ["bold: the worst in its row", "negative: richer than any fixed mix of the assets"]
    finish(figure, results, names, path, [*notes, "means over seeds", FLOOR_NOTE, note])


def _heights(drawn: pd.DataFrame, column: str) -> pd.Series:
    """Roughly where these values lie on the regret axis, as a share of its length."""
    finite = drawn[np.isfinite(drawn["regret"])]
    scale: Any = np.log if (finite["low"] > 0).all() else np.arcsinh
    length = scale(finite["high"].max()) - scale(finite["low"].min())
    return scale(drawn[column].astype(float)) / (length or 1.0)


def with_bars(drawn: pd.DataFrame) -> pd.DataFrame:
    """Mark as `barred` the points whose range over seeds would show past their marker."""
    lengths = _heights(drawn, "high") - _heights(drawn, "low")
    return drawn.assign(barred=np.isfinite(drawn["regret"]) & (lengths > _MARKER_HEIGHT))


def positions(axis: str, values: Sequence[float]) -> list[float]:
    """Floors lie at ln(1/floor), and floor 0 a clear step past the last."""
    if axis != "floor":
        return list(values)
    depths = [-math.log10(floor) for floor in values if floor > 0]
    return depths + [max(depths, default=0.0) + 1.0] * (0 in values)


def draw_learner(ax: Any, places: list[float], own: pd.DataFrame, style: Setting) -> None:
    x, regret = np.array(places), own["regret"].to_numpy(dtype=float)
    y = np.where(np.isfinite(regret), regret, np.nan)
    # Learners are tuned differently at floor 0, so no line leads there.
    apart = (own.index == 0) & (own.index.name == "floor")
    ax.plot(x[~apart], y[~apart], **style)
    ax.plot(x[apart], y[apart], **style)
    varied = own["barred"].eq(True).to_numpy()
    ax.vlines(x[varied], own["low"][varied], own["high"][varied], color=style["color"], lw=0.8)
    for position in x[regret == math.inf]:
        on_top = {"transform": ax.get_xaxis_transform(), "clip_on": False}
        ax.plot([position], [0.99], **style, **on_top)
        ax.text(position, 0.96, "∞", ha="center", va="top", **on_top)


def _power_text(value: float, _place: int | None = None) -> str:
    """A tick at a power of ten. Set as mathematics, it would embed another font, which is slow."""
    if not 0 < value < math.inf:  # Ticks past the axis's ends may leave a double's range.
        return ""
    return "10" + str(round(math.log10(value))).translate(_RAISED)


def scale_values(ax: Any, direction: str, values: Any) -> None:
    """A logarithmic axis of regret or time, with few ticks, or a symmetric one if any is <= 0."""
    finite, axis = values[np.isfinite(values)], getattr(ax, f"{direction}axis")
    if not len(finite):
        return
    ax.set(**{f"{direction}scale": "log" if finite.min() > 0 else "symlog"})
    if finite.min() > 0 and finite.max() < 100 * finite.min():
        wide = finite.max() > 8 * finite.min()
        axis.set_major_locator(LogLocator(subs=(1, 2, 5) if wide else (1, 2, 3, 4, 6, 8)))
        axis.set_major_formatter("{x:,g}")
    elif finite.min() > 0:
        axis.set_major_formatter(_power_text)
    axis.set_minor_locator(NullLocator())


def scale_axes(ax: Any, axis: str, values: Sequence[float], drawn: pd.DataFrame) -> None:
    scale_values(ax, "y", drawn[["low", "high"]][np.isfinite(drawn["regret"])].to_numpy(float))
    if axis == "floor":
        ax.set_xticks(positions(axis, values), [f"{floor:g}" for floor in values])
        return
    ax.set_xscale("log")
    if axis == "n_assets" or values[-1] < 30 * values[0]:
        ax.set_xticks(values, [f"{value:,}" for value in values])
    else:
        ax.xaxis.set_major_formatter(_power_text)
    ax.set_xticks([], minor=True)
