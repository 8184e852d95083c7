"""What happens within one run: weights and wealth, round by round."""

import math
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.lines import Line2D
from matplotlib.ticker import LogLocator, MaxNLocator

from experiments.reporting.labels import learner_label, market_label
from experiments.reporting.line_labels import draw_few, few_notes, label_ends
from experiments.reporting.notes import FLOOR_NOTE, finish, whose
from experiments.reporting.regret_plots import Setting, rows_at, scale_values, setting_title
from experiments.reporting.style import PAGE, new_figure, plain
from experiments.results.reader import Results

_STRIP = 0.78  # of a learner's row, for the weights from 0 to 1
_RESTART: dict[str, Any] = {"color": "k", "linewidth": 0.6}


def draw_weights(results: Results, market: str, setting: Setting, path: Path) -> None:
    """A strip per learner, on a logarithmic and an even scale of time: events crowd either one."""
    game = {"market": market, "seed": 0, **setting}
    weights = rows_at(results["weights"], {**game, "asset": 1})
    restarts = rows_at(results.tables.get("restarts", weights[:0]), game)
    every = results.config["algorithms"]
    names = [name for name in every if name in set(weights["algorithm"])]
    if not names:
        return
    figure, (axes,) = new_figure(1, 2, height=0.3 * len(names) + 0.75)
    for ax, scale, words in zip(axes, ("log", "linear"), ("logarithmic", "even"), strict=True):
        for place, name in enumerate(names):
            own = weights[weights["algorithm"] == name]
            ax.axhspan(-place, _STRIP - place, color="0.93", linewidth=0, zorder=0)
            heights = _STRIP * own["weight"] - place
            ax.fill_between(own["round"], -place, heights, color="#56A0D3", linewidth=0)
            rounds = restarts["round"][restarts["algorithm"] == name]
            ax.vlines(rounds, -place, _STRIP - place, **_RESTART)
        ax.set(xscale=scale, xlabel=f"round, {words} scale", ylim=(0.9 - len(names), 0.9))
        ax.set(yticks=[], xlim=(1, max(2, setting["horizon"])))
        ax.spines["left"].set_visible(False)
        ax.tick_params(axis="y", length=0)
        ax.grid(False)
    scale_values(axes[0], "x", np.array([1, max(2, setting["horizon"])]))
    labels = [plain(learner_label(results, name)) for name in names]
    axes[0].set_yticks(_STRIP / 2 - np.arange(len(names)), labels)
    where = f"“{plain(market_label(results, market))}”: {setting_title(setting)}"
    figure.suptitle(f"Weight on asset 1, from 0 to 1, in the market {where}", fontsize=8)
    notes = ["rounds are sampled, so brief moves are missed", FLOOR_NOTE]
    notes += whose(results, "no weights kept", (name for name in every if name not in names))
    keys = [Line2D([], [], label="a restart", marker="|", ms=9, linestyle="", **_RESTART)]
    finish(figure, results, names, path, notes, keys * bool(len(restarts)))


def draw_wealth(results: Results, settings: dict[str, Setting], path: Path, note: str) -> None:
    """A panel per market, with a few learners named and the rest in grey."""
    names, notes = results.config["algorithms"], [note]
    curves = {m: rows_at(results["curves"], {"market": m, **s}) for m, s in settings.items()}
    relative = _over_uniform(results, curves)
    rows, columns = math.ceil(len(curves) / 2), min(len(curves), 2)
    width, height = (PAGE, 2.0 * rows) if columns > 1 else (0.75 * PAGE, 2.8)
    figure, axes = new_figure(rows, columns, width=width, height=height)
    labelled: list[str] = []
    trades = results.config["options"].get("rebalance_every", 1) > 1
    for ax, (market, own) in zip(axes.flat, (relative or curves).items(), strict=False):
        lines = own.groupby(["round", "algorithm"])["log_wealth"].mean().unstack("algorithm")
        notes += whose(results, "missing where not run", (n for n in names if n not in lines))
        if len(lines):
            named = draw_few(ax, results, lines[[name for name in names if name in lines]], -1)
            best = _draw_hindsight(ax, own)
            show_as_wealth(ax)
            label_ends(ax, [*named.values(), *best])
            labelled += named
        assets = settings[market]["n_assets"]
        ax.set_title(f"{plain(market_label(results, market))}, {assets} assets")
        ax.set_xlabel("trade" if trades else "round")
    for ax in axes.flat[len(curves) :]:
        ax.remove()
    base = "that of rebalancing to equal weights" if relative else "the opening wealth"
    figure.suptitle(f"Wealth without fees, as a multiple of {base}", fontsize=8)
    notes += ["best CRP: the best fixed mix of the assets, in hindsight"]
    notes += ["geometric means over seeds"] * any(c["seed"].nunique() > 1 for c in curves.values())
    finish(figure, results, labelled, path, [*few_notes(results, "summary.csv"), *notes])


def show_as_wealth(ax: Any, direction: str = "y") -> None:
    """Label an axis of log-wealth, which may pass a double's range, with round wealths."""
    axis = getattr(ax, f"{direction}axis")
    low, high = axis.get_view_interval()
    if high - low > math.log(300):
        locator = MaxNLocator(5, integer=True, steps=[1, 2, 5, 10])
        powers = locator.tick_values(low / math.log(10), high / math.log(10))
        ticks = {p * math.log(10): f"$10^{{{p:.0f}}}$" if p else "1" for p in powers}
    else:
        power = math.floor(low / math.log(10)) if abs(low) > 9 else 0
        shift, unit = power * math.log(10), f"e{power}" if power else ""
        steps = (1.0, 3.0) if high - low > math.log(30) else (1.0, 2.0, 5.0)
        even = MaxNLocator(5, steps=[1, 2, 5, 10])
        ticker = LogLocator(subs=steps) if high - low > math.log(6) else even
        values = ticker.tick_values(math.exp(low - shift), math.exp(high - shift))
        ticks = {math.log(v) + shift: f"{v:.10g}{unit}" for v in values if v > 0}
    inside = {place: text for place, text in ticks.items() if low <= place <= high}
    axis.set_ticks([*inside], [*inside.values()])


def _over_uniform(results: Results, curves: dict[str, pd.DataFrame]) -> dict[str, pd.DataFrame]:
    """Each market's curves less the uniform CRP's; nothing, unless that is known on all."""
    relative = {}
    for market, own in curves.items():
        if (base := _uniform_path(results, own)) is None:
            return {}
        relative[market] = own.assign(log_wealth=own["log_wealth"] - own["round"].map(base))
    return relative


def _uniform_path(results: Results, curves: pd.DataFrame) -> pd.Series | None:
    """The uniform CRP's log-wealth by round: as stored beside each curve, or as a learner's."""
    if "uniform" in curves and curves["uniform"].notna().all():
        return curves.groupby("round")["uniform"].first()
    for name, entry in results.config["algorithm"].items():
        own = curves[curves["algorithm"] == name]
        if entry["_target_"] == "baselines.CRP" and entry.get("weights") is None and len(own):
            return own.groupby("round")["log_wealth"].mean()
    return None


def _draw_hindsight(ax: Any, curves: pd.DataFrame) -> list[Line2D]:
    ends = curves[(curves["round"] == curves["horizon"]) & np.isfinite(curves["regret"])]
    if ends.empty:
        return []
    end = ends["round"].iloc[0], (ends["log_wealth"] + ends["regret"]).mean()
    return ax.plot(*end, "ko", markersize=3, label="best CRP")
