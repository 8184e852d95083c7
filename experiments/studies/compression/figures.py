"""Each learner's code length beside the gradient that it met, and the weights over time."""

import math
from pathlib import Path
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.lines import Line2D

from experiments.reporting.labels import caveat_note, learner_label, market_label
from experiments.reporting.style import add_legend, new_figure, plain, save
from experiments.results.reader import Results
from experiments.studies.compression.analysis import code_lengths, ranked, unit

_MARKET_STYLES = [("o", "#0072B2"), ("s", "#D55E00"), ("^", "#009E73"), ("D", "#555555")]
# Past these, one point would flatten all the rest.
_MOST_BITS, _MOST_GRADIENT = 1, 1e6
_FATES = (f"over {_MOST_BITS}", "ruined", "broke down", "skipped", "failed")


def draw_code_lengths(results: Results, folder: Path) -> None:
    """A game with no place on the scale of bits stands in a column that says why."""
    scores, markets = code_lengths(results), results.config["markets"]
    played = scores[scores["max_gradient"].notna()].index.unique("algorithm")
    names = [name for name in ranked(results, scores) if name in played]
    games = scores.loc[names].reset_index()
    horizons = games["market"].map(results.summary.groupby("market")["horizon"].first())
    games["excess"] = games["regret"] / horizons / math.log(2)
    games["row"] = games["algorithm"].map(names.index)
    games.loc[games["status"] == "ruined", "max_gradient"] = math.inf
    too_long = (games["status"] == "ok") & (games["excess"] > _MOST_BITS)
    games.loc[too_long, "status"] = _FATES[0]
    fates = [fate for fate in _FATES if fate in {*games["status"]}]

    figure, [[lengths, unplaced, gradients]] = new_figure(
        1,
        3,
        height=1.3 + 0.19 * len(names),
        sharey=True,
        width_ratios=[6, 0.01 + 1.25 * len(fates), 3.6],
    )
    handles = []
    for place, market in enumerate(markets):
        marker, colour = _MARKET_STYLES[place % len(_MARKET_STYLES)]
        style: dict[str, Any] = {"marker": marker, "color": colour, "mfc": "none", "ls": ""}
        handles.append(Line2D([], [], label=plain(market_label(results, market)), **style))
        own = games[games["market"] == market]
        placed, others = own[own["status"] == "ok"], own[own["status"] != "ok"]
        aside = 0.8 * ((place + 0.5) / len(markets) - 0.5)
        lengths.plot(placed["excess"], placed["row"], **style)
        unplaced.plot([fates.index(s) + aside for s in others["status"]], others["row"], **style)
        gradients.plot(own["max_gradient"].clip(upper=_MOST_GRADIENT), own["row"], **style)

    lengths.axvline(0, color="0.3", linewidth=0.7, zorder=1)
    lengths.set_xlabel(f"bits a {unit(results)} more than the best CRP")
    lengths.set_yticks(range(len(names)), [plain(learner_label(results, name)) for name in names])
    lengths.set_ylim(len(names) - 0.4, -0.6)
    unplaced.set(visible=bool(fates), xlim=(-0.5, max(len(fates), 1) - 0.5))
    unplaced.set_xticks(range(len(fates)), [fate.replace("broke ", "broke\n") for fate in fates])
    unplaced.set_xticks(np.arange(len(fates)) + 0.5, minor=True)
    unplaced.grid(False, axis="x")
    unplaced.grid(True, axis="x", which="minor", color="0.8")
    unplaced.tick_params(which="both", length=0)
    gradients.set(xscale="log", xlim=(1, 2 * _MOST_GRADIENT), xlabel="largest gradient met")
    gradients.set_xticks([1, 1e2, 1e4, _MOST_GRADIENT], ["1", "100", "$10^4$", "$10^6$\nor more"])
    add_legend(figure, results, names, extra=handles, markers=False)
    save(figure, folder, "code_lengths")


def draw_weights(results: Results, market: str, folder: Path) -> None:
    scores = code_lengths(results).query("market == @market").droplevel("market")
    finished = list(scores[scores["status"] == "ok"].sort_values("regret").index)
    wanted = results.config["options"]["draw_weights_of"]
    if not (names := [name for name in wanted if name in finished] or finished[:1]):
        return
    weights = results["weights"].query("market == @market and seed == 0")
    labels = weights.drop_duplicates("asset").sort_values("asset")["name"].map(plain).tolist()
    colours = mpl.colormaps["viridis_r"](np.linspace(0, 1, len(labels)))
    figure, [axes] = new_figure(1, len(names), height=2.3, sharey=True)
    for ax, name in zip(axes, names, strict=True):
        own = weights[weights["algorithm"] == name].pivot_table("weight", "round", "asset")
        bands = ax.stackplot(own.index, own.T, colors=colours, edgecolor="white", linewidth=0.3)
        ax.set(xscale="log", xlim=(1, own.index[-1]), ylim=(0, 1))
        ax.set(title=plain(learner_label(results, name)))
        ax.set_xlabel(f"{unit(results)}s of {plain(market_label(results, market))}")
        ax.grid(False)
    axes[0].set_ylabel("weight")
    columns = math.ceil(len(labels) / 12)
    figure.legend(bands[::-1], labels[::-1], loc="outside right center", ncols=columns)
    if note := caveat_note(results, names):
        figure.supxlabel(note, size=6.5)
    save(figure, folder, f"weights_{market}")
