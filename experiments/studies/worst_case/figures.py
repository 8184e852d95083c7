"""A picture of a failure: what the market paid, what the learner held, and the regret."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.lines import Line2D

from experiments.reporting.labels import learner_label, number_text
from experiments.reporting.notes import FLOOR_NOTE, finish, own_learners
from experiments.reporting.regret_plots import rows_at, scale_values, setting_title
from experiments.reporting.scores import SETTING
from experiments.reporting.style import new_figure, plain
from experiments.results.reader import IDENTITY, Results

_SHOWN = 3  # learners, besides a user's own
_RESTART: dict[str, Any] = {"color": "#D55E00", "marker": "|", "linestyle": "", "mew": 0.8}
_TITLES = (
    "What each asset paid\n(the round's best pays 1)",
    "The least weight that\nthe learner gave any asset",
    "Regret so far (nats)",
)


def draw_failures(results: Results, ranked: pd.DataFrame, path: Path) -> None:
    """A row of panels for each of the first rows of `ranked`, which are all of one size."""
    own = ranked["algorithm"].isin(own_learners(results))
    rows: list[Any] = ranked[own | (np.arange(len(ranked)) < _SHOWN)].to_dict("records")
    figure, axes = new_figure(len(rows), 3, height=1.25 * len(rows) + 0.9, sharex=True)
    keys = []
    for (market, held, lost), row in zip(axes, rows, strict=True):
        game = {key: row[key] for key in IDENTITY}
        windows, curve = rows_at(results["weights"], game), rows_at(results["curves"], game)
        paid = windows.pivot(index="asset", columns="round", values="paid")
        edges = [0, *paid.columns]
        for asset, heights in paid.iterrows():  # a strip each, from 0 to 1
            base = len(paid) - int(str(asset))
            market.stairs(base + 0.85 * heights, edges, baseline=base, fill=True, color="#0072B2")
            market.axhspan(base, base + 0.85, color="0.93", linewidth=0, zorder=0)
        ticked = paid.index[:: -(-len(paid) // 5)]
        market.set_yticks(len(paid) - ticked + 0.42, [f"asset {i}" for i in ticked])
        name = learner_label(results, row["algorithm"]).replace(", ", ",\n")
        market.set_ylabel(plain(name), weight="bold")
        market.grid(False)
        least = windows.groupby("round")["weight"].min()
        held.stairs(least, edges, baseline=None, color="k")
        scale_values(held, "y", least.to_numpy())
        held.set_ylim(top=min(1.0, held.get_ylim()[1]))  # A margin can span many decades.
        lost.plot([0, *curve["round"]], [0, *curve["regret"]], color="k")
        score = number_text(row["regret"], row["status"])
        lost.text(0.98, 0.04, f"in all: {score}", ha="right", transform=lost.transAxes)
        if len(restarts := rows_at(results.tables.get("restarts", curve[:0]), game)["round"]):
            place = {"transform": lost.get_xaxis_transform(), "clip_on": False}
            lost.plot(restarts, np.full(len(restarts), 0.97), **place, **_RESTART)
            keys = [Line2D([], [], label="a restart", **_RESTART)]
    for top, bottom, title in zip(axes[0], axes[-1], _TITLES, strict=True):
        top.set_title(title)
        bottom.set(xlabel="round", xlim=(0, rows[0]["horizon"]))
    size = setting_title({key: rows[0][key] for key in SETTING[1:]})
    figure.suptitle(f"The worst markets found: {size}", fontsize=8)
    notes = [f"pay is a mean, and weight a least, over each {edges[1]:,} rounds"] * int(
        edges[1] > 1
    )
    if len(rows) < len(ranked):
        notes.append("shown: those on which the search gained most; the rest are in worst.csv")
    finish(figure, results, [row["algorithm"] for row in rows], path, [*notes, FLOOR_NOTE], keys)
