"""Lines named at their ends, in place of a legend; and which to name, when there are too many."""

import textwrap
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.colors import to_rgb
from matplotlib.lines import Line2D
from scipy.optimize import isotonic_regression

from barrons.arrays import Floats
from experiments.reporting.labels import learner_label
from experiments.reporting.notes import own_learners
from experiments.reporting.style import learner_style, plain
from experiments.results.reader import Results

_LABEL_INCHES, _LETTERS = 0.115, 34  # of one line of a name
_MARGIN_INCHES = 0.6  # of a panel's height, for its title and its ticks
_MOST_NAMED = 6  # by `draw_few`
_HIDDEN = 0.02  # as a share of a panel's height: a line this near another lies under it


def panel_height(lines: int) -> float:
    """In inches, with room for this many names."""
    return max(2.6, 1.9 * _LABEL_INCHES * lines + _MARGIN_INCHES)


def label_ends(ax: Any, lines: Sequence[Line2D]) -> None:
    """Write each line's label beside the panel, whose limits must be final."""
    points = [np.asarray(line.get_xydata()) for line in lines]
    points = [own[np.isfinite(own[:, 1])] for own in points]
    ax.autoscale_view()
    to_shares = (ax.transScale + ax.transLimits).transform
    ends: list[Any] = [
        (*to_shares(p[-1]), line) for p, line in zip(points, lines, strict=True) if len(p)
    ]
    ends.sort(key=lambda end: end[1])
    inches = ax.figure.get_figheight() / ax.get_gridspec().nrows - _MARGIN_INCHES
    texts = [textwrap.fill(line.get_label(), _LETTERS, break_long_words=False) for *_, line in ends]
    gap = _LABEL_INCHES * max((1 + text.count("\n") for text in texts), default=1) / inches
    heights = spread(np.array([end[1] for end in ends]), gap)
    for (x, y, line), text, height in zip(ends, texts, heights, strict=True):
        colour = tuple(0.8 * np.array(to_rgb(line.get_color())))  # Pale type cannot be read.
        # Led across the panel, a line that stops early would seem to go on flat.
        leader = Line2D([x if x > 0.9 else 1, 1, 1.05], [y, y, height], color=colour, lw=0.3)
        ax.add_artist(leader).set(transform=ax.transAxes, clip_on=False, in_layout=False)
        ax.text(1.06, height, text, transform=ax.transAxes, va="center", color=colour, fontsize=7)


def spread(places: Floats, gap: float) -> Floats:
    """The nearest places in (0, 1) to these ascending ones that lie at least `gap` apart."""
    if not len(places):
        return places
    gap = min(gap, 1 / len(places))
    offsets = gap * np.arange(len(places))
    packed = isotonic_regression(places - offsets).x
    return np.clip(packed, gap / 2, 1 - gap / 2 - offsets[-1]) + offsets


def draw_few(
    ax: Any, results: Results, log_wealth: pd.DataFrame, *extremes_at: int
) -> dict[str, Line2D]:
    """Draw each learner's column, most of them in grey, and return the lines to be named."""
    kept = [log_wealth.columns[0], *log_wealth.columns.intersection(own_learners(results))]
    lines = {}
    for name, hidden in reversed(choose(log_wealth, kept, extremes_at).items()):
        own, style = log_wealth[name].dropna(), learner_style(results, name)
        label = plain(learner_label(results, name)) + f" (+{hidden})" * bool(hidden)
        label += ", ruined" * bool(own.min() == -np.inf)
        [lines[name]] = ax.plot(own, color=style["color"], ls=style["linestyle"], label=label)
    for _, own in log_wealth.drop(columns=[*lines]).items():
        ax.plot(own.dropna(), color="0.72", linewidth=0.5, zorder=1.9)
    return lines


def few_notes(results: Results, where: str) -> list[str]:
    """The rule of `draw_few`, for a reader."""
    added = ", the user's" * bool(own_learners(results))
    return [
        f"named: the first learner{added}, the richest, the poorest, and those least like them",
        f"grey: the rest ({where})",
        "(+k): k of the grey lie under that line",
    ] * (len(results.config["algorithms"]) > _MOST_NAMED)


def choose(lines: pd.DataFrame, kept: Sequence[str], extremes_at: Sequence[int]) -> dict[str, int]:
    """The columns to name, each with the number of unnamed ones that it hides.

    They are `kept`, the highest and lowest in the rows `extremes_at`, then each farthest one.
    """
    rows = [lines.iloc[row].dropna() for row in extremes_at]
    extremes = [name for row in rows if len(row) for name in (row.idxmax(), row.idxmin())]
    named: list[Any] = [*dict.fromkeys([*kept, *extremes])]
    gaps = pd.DataFrame({name: lines.sub(lines[name], axis=0).abs().max() for name in lines})
    while len(rest := gaps.drop(index=named)[named]) and len(named) < _MOST_NAMED:
        named.append(rest.min(axis=1).idxmax())
    finite = lines.where(np.isfinite(lines))
    hidden = rest[rest.min(axis=1) <= _HIDDEN * (finite.max().max() - finite.min().min())]
    covers = hidden.idxmin(axis=1).tolist()
    return {name: covers.count(name) for name in named}
