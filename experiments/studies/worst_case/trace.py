"""What a picture of one game needs, in windows of rounds: a sample would miss a brief collapse."""

from barrons.arrays import Floats
from experiments.sweep.cell import Cell, Columns
from experiments.sweep.game import play_cell
from experiments.sweep.ledger import Ledger
from experiments.sweep.regret import learner_tables
from experiments.sweep.stream import Block

_WINDOWS = 100


def traced(cell: Cell) -> dict[str, Columns]:
    """At each window's end the regret, and over it each asset's least weight and mean relative."""
    if not cell.options.get("traced"):
        return {}
    n = cell.n_assets
    curve: Columns = {"round": [], "regret": [], "log_wealth": []}
    weights: Columns = {"round": [], "asset": [], "weight": [], "paid": []}

    def watch(block: Block, ledger: Ledger) -> None:
        end = block.start + len(block.rows)
        curve["round"].append(end)
        curve["regret"].append(round(ledger.regret()[0], 3))
        curve["log_wealth"].append(round(ledger.log_wealth, 3))
        weights["round"] += [end] * n
        weights["asset"] += range(1, n + 1)
        weights["weight"] += _short(block.portfolios.min(axis=0))
        weights["paid"] += _short((block.rows / block.rows.max(axis=1, keepdims=True)).mean(axis=0))

    learner = play_cell(cell, watch, block=-(-cell.horizon // _WINDOWS)).learner
    return {"curves": curve, "weights": weights, "restarts": learner_tables(learner)["restarts"]}


def _short(values: Floats) -> list[float]:
    """Two digits are enough for a colour, and they compress."""
    return [float(f"{value:.2g}") for value in values]
