"""One game on a market of probabilities, up to its end, a ruin or a breakdown."""

import math
import time
from typing import Any, NamedTuple

import numpy as np

from barrons.arrays import Floats
from barrons.errors import SolverError
from barrons.game import BLOCK, play_block
from experiments.sweep.cell import Cell, Columns, Outcome
from experiments.sweep.game import account
from experiments.sweep.ledger import Ledger
from experiments.sweep.regret import checkpoints, learner_tables
from experiments.sweep.stored import exported_weights
from experiments.sweep.stream import Block, warm_up

_WEIGHT_POINTS = 80


class Game(NamedTuple):
    """The rounds that were played: all, or those up to the one that ended the game."""

    rows: Floats
    portfolios: Floats
    log_payoffs: Floats  # on rows scaled to a maximum of 1
    ending: str  # empty, "ruined" or "broke down"


def code_length(cell: Cell) -> Outcome:
    """A breakdown leaves no regret to report, so its cell is `skipped`, with that reason."""
    warm_up(cell)
    learner, began = cell.build_learner(), time.perf_counter()
    game = _play(learner, cell)
    timings = {"seconds": time.perf_counter() - began}
    tables = {
        "weights": _weights(cell, game),
        "references": _references(cell),
        "endings": _ending(game),
        **learner_tables(learner),
    }
    if cell.options["export_weights"]:
        tables["exported_weights"] = exported_weights(cell.data, game.portfolios)
    if game.ending == "broke down":
        reason = f"broke down in double precision in round {len(game.rows):,}"
        return Outcome("skipped", reason, tables=tables)

    rounds, seen = checkpoints(cell.horizon, cell.options["curve_points"]), []

    def watch(_: Block, ledger: Ledger) -> None:
        seen.append((ledger.regret()[0], ledger.log_wealth))

    played = account(cell, [Block(0, *game[:3], 0.0)], watch, rounds)
    # A ruin ends the game early, and its infinite regret stands at every later checkpoint.
    regrets, log_wealths = zip(*seen, *seen[-1:] * (len(rounds) - len(seen)), strict=True)
    tables["curves"] = {"round": rounds, "regret": [*regrets], "log_wealth": [*log_wealths]}
    reason = f"ruined in round {len(game.rows):,}" if game.ending else ""
    return Outcome(played.status, reason, played.summary, tables, timings)


def _play(learner: Any, cell: Cell) -> Game:
    rows = np.require(cell.data.relatives, requirements="W")  # A worker's copy may be read-only.
    portfolios, log_payoffs = np.empty_like(rows), np.full(len(rows), math.nan)
    ending = ""
    for start in range(0, len(rows), BLOCK):
        block = slice(start, start + BLOCK)
        try:
            play_block(learner, rows[block], portfolios[block], log_payoffs[block], start + 1)
        except SolverError as error:
            if "double precision" not in str(error):  # such as a conic solver's own failure
                raise
            ending = "broke down"
        if ending or -math.inf in log_payoffs[block]:
            break
    played = int(np.count_nonzero(~np.isnan(log_payoffs)))
    with np.errstate(over="ignore"):  # A loss beyond the largest double is ruin too.
        lost = np.isneginf(log_payoffs[:played].cumsum())
    if lost.any():
        played, ending = int(lost.argmax()) + 1, "ruined"
    return Game(rows[:played], portfolios[:played], log_payoffs[:played], ending)


def _weights(cell: Cell, game: Game) -> Columns:
    spaced = np.geomspace(1, cell.horizon, _WEIGHT_POINTS).round().astype(int)
    rounds = np.unique(spaced[spaced <= len(game.rows)])
    return {
        "round": rounds.repeat(cell.n_assets).tolist(),
        "asset": [*range(1, cell.n_assets + 1)] * len(rounds),
        "name": [*map(str, cell.data.assets)] * len(rounds),
        "weight": game.portfolios[rounds - 1].ravel().tolist(),
    }


def _references(cell: Cell) -> Columns:
    """Whole code lengths that need no learner."""
    bits = {"uniform": float(-np.log2(cell.data.relatives.mean(axis=1)).sum())}
    bits |= {name: 8.0 * size for name, size in cell.options["compressed_sizes"].items()}
    return {"name": [*bits], "bits": [*bits.values()]}


def _ending(game: Game) -> Columns:
    """The gradient is the largest that a double holds, since that of a ruin is infinite."""
    if not game.ending:
        return {}
    with np.errstate(over="ignore"):
        gradients = np.exp(-game.log_payoffs)
    return {
        "ending": [game.ending],
        "round": [len(game.rows)],
        "max_finite_gradient": [float(gradients[np.isfinite(gradients)].max(initial=1.0))],
    }
