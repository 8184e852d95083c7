"""The pictures of a comparison. They draw on the caller's axes, or on a new pyplot figure."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib.dates as mdates
import numpy as np
import pandas as pd
import seaborn as sns
from matplotlib.axes import Axes

from barrons.arrays import Floats
from barrons.game import Run
from barrons.rebalancing import drift
from experiments.reporting.labels import caveat_note, learner_label
from experiments.reporting.path_plots import show_as_wealth
from experiments.reporting.stored_markets import wealth_text
from experiments.reporting.style import PAGE, learner_style, paper_style, plain
from experiments.results.reader import Results

_BESIDE: dict[str, Any] = {"loc": "upper left", "bbox_to_anchor": (1.01, 1), "borderaxespad": 0}
_NAMED_ASSETS = 9
_SPANS = 120  # More than these, and a learner that trades hard is drawn as noise.


def draw_wealth(
    given: Axes | None, runs: dict[str, Run | None], looks: Results, over_uniform: bool
) -> Axes:
    """The legend is in order of final wealth, and gives it, since lines may coincide."""
    played = {label: run for label, run in runs.items() if run}
    base = _uniform_log_wealth(next(iter(played.values()))) if over_uniform else 0.0
    ranked = sorted(played, key=lambda label: -played[label].log_wealth)
    with _axes(given, height=max(3.2, 0.8 + 0.16 * len(runs))) as ax:
        lines = []
        for place, label in enumerate(ranked):
            times, path = _times(played[label]), played[label].log_wealths - base
            style = {**learner_style(looks, label), "linewidth": 0.9}
            alive = int(np.isfinite(path).sum())
            marked = ((np.arange(4) + place / len(ranked)) / 4 * len(path)).astype(int)
            end = wealth_text(path[-1], "ok") if alive == len(path) else "ruined (dotted upright)"
            text = f"{plain(learner_label(looks, label))}: {end}"
            lines += ax.plot(
                times[:alive],
                path[:alive],
                **style,
                markevery=[*marked[marked < alive]],
                label=text,
            )
            if alive < len(path):
                ax.axvline(times[alive], color=style["color"], linestyle=":")
        for label in (label for label in runs if label not in played):
            lines += ax.plot([], [], " ", label=f"{plain(learner_label(looks, label))}: failed")
        show_as_wealth(ax)
        _label_time(ax, times)
        ax.set_ylabel("wealth over the uniform CRP's" if over_uniform else "wealth")
        heading = f"{'That ratio' if over_uniform else 'Wealth'} at the end, without fees"
        title = "\n".join(filter(None, [heading, caveat_note(looks, runs)]))
        legend = ax.legend(
            handles=lines, title=title, alignment="left", handlelength=2.6, **_BESIDE
        )
        legend.get_title().set_fontsize(legend.get_texts()[0].get_fontsize())
    return ax


def draw_weights(given: Axes | None, run: Run, label: str, looks: Results) -> Axes:
    """The assets that it held most, from the bottom up, and the others as one."""
    n_rounds, n_assets = run.portfolios.shape
    span = math.ceil(n_rounds / _SPANS)
    starts = np.arange(0, n_rounds, span)
    means = np.add.reduceat(run.portfolios, starts) / np.diff(starts, append=n_rounds)[:, None]
    order = np.argsort(-run.portfolios.mean(axis=0), kind="stable")
    named = order if n_assets <= _NAMED_ASSETS + 1 else order[:_NAMED_ASSETS]
    names = [f"asset {i + 1}" if run.assets is None else plain(str(run.assets[i])) for i in named]
    palette = sns.color_palette("colorblind")
    bands, colours = means[:, named], [*palette[:7], *palette[8:], palette[7]][: len(named)]
    if others := n_assets - len(named):
        bands = np.column_stack([bands, means[:, order[len(named) :]].sum(axis=1)])
        names, colours = [*names, f"{others} others"], [*colours, "0.88"]

    edges = _times(run)[np.append(starts, n_rounds - 1)]
    with _axes(given, height=3.2) as ax:
        heights = np.vstack([bands, bands[-1]]).T
        layers = ax.stackplot(edges, heights, colors=colours, step="post", linewidth=0)
        ax.legend(layers[::-1], names[::-1], **_BESIDE)
        ax.set(ylim=(0, 1), ylabel="weight" + f", as a mean over {span} rounds" * (span > 1))
        ax.margins(x=0)
        ax.set_title(plain(learner_label(looks, label)))
        _label_time(ax, edges)
    return ax


@contextmanager
def _axes(given: Axes | None, height: float) -> Iterator[Axes]:
    if given is not None:
        yield given  # in the caller's own style
        return
    import matplotlib.pyplot as plt

    # Outside the style, whose end would undo what a notebook sets up on its first figure.
    figure = plt.figure(figsize=(PAGE, height), dpi=130, layout="constrained")
    with paper_style():
        yield figure.add_subplot()


def _uniform_log_wealth(run: Run) -> Floats:
    """Of the uniform CRP that trades as often as the learner."""
    rows, every = run.relatives, run.rebalance_every
    held = drift(np.full(rows[::every].shape, 1 / rows.shape[1]), rows, every)
    return np.log((held * rows).sum(axis=1)).cumsum()


def _times(run: Run) -> Any:
    dates = run.dates.to_timestamp() if isinstance(run.dates, pd.PeriodIndex) else run.dates
    if isinstance(dates, pd.DatetimeIndex):
        return dates.tz_localize(None).to_numpy()
    return np.arange(1, len(run.relatives) + 1)


def _label_time(ax: Axes, times: Any) -> None:
    if times.dtype.kind == "M":
        ax.xaxis.set_major_formatter(mdates.ConciseDateFormatter(ax.xaxis.get_major_locator()))
    else:
        ax.set_xlabel("round")
