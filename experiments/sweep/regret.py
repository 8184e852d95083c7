"""The usual measure: one game, with its regret curve and what else the cell asks to keep."""

from functools import cache
from typing import Any

import numpy as np

from experiments.sweep.cell import Cell, Columns, Outcome
from experiments.sweep.game import play_cell
from experiments.sweep.ledger import Ledger
from experiments.sweep.stored import stored_market_tables
from experiments.sweep.stream import Block, warm_up

_WEIGHT_POINTS = 200


def regret(cell: Cell) -> Outcome:
    warm_up(cell)
    curve_rounds = {*checkpoints(cell.horizon, cell.options["curve_points"])}
    weight_rounds = {*checkpoints(cell.horizon, _WEIGHT_POINTS * cell.options["keep_weights"])}
    curve: Columns = {"round": [], "regret": [], "log_wealth": []}
    weights: Columns = {"round": [], "asset": [], "weight": []}
    portfolios = []

    def watch(block: Block, ledger: Ledger) -> None:
        if (end := block.start + len(block.rows)) in curve_rounds:
            curve["round"].append(end)
            curve["regret"].append(ledger.regret()[0])
            curve["log_wealth"].append(ledger.log_wealth)
        if end in weight_rounds:
            weights["weight"] += block.portfolios[-1].tolist()
            weights["asset"] += range(1, cell.n_assets + 1)
            weights["round"] += [end] * cell.n_assets
        if cell.data is not None:
            portfolios.append(block.portfolios.copy())

    game = play_cell(cell, watch, curve_rounds | weight_rounds)
    tables = {"curves": curve, "weights": weights, **learner_tables(game.learner)}
    if cell.data is not None:
        tables |= stored_market_tables(cell, np.concatenate(portfolios))
    return Outcome(game.status, "", game.summary, tables, {"seconds": game.seconds})


def checkpoints(horizon: int, points: int) -> list[int]:
    """At most `points` rounds, ending at T: half evenly spaced, and half for a logarithmic axis."""
    return [*_checkpoints(horizon, points)]


@cache
def _checkpoints(horizon: int, points: int) -> list[int]:
    even = np.linspace(horizon, 0, (points + 1) // 2, endpoint=False)
    geometric = np.geomspace(1, horizon, points // 2, endpoint=False)
    return np.unique(np.concatenate([even, geometric]).round().clip(1)).astype(int).tolist()


def learner_tables(learner: Any) -> dict[str, Columns]:
    """What a learner offers beyond the protocol."""
    diagnostics = learner.diagnostics() if hasattr(learner, "diagnostics") else {}
    return {
        "restarts": {"round": [int(t) for t in getattr(learner, "restarts", [])]},
        "diagnostics": {"name": [*diagnostics], "value": [*map(float, diagnostics.values())]},
    }
