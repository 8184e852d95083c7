"""How far a solver's run lies from Newton's, and what a round costs it."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from barrons.arrays import Floats
from experiments.results.agreement import CONIC_TOLERANCE
from experiments.sweep.cell import Cell, Outcome
from experiments.sweep.ledger import Ledger
from experiments.sweep.stopwatch import time_rounds
from experiments.sweep.stream import settle, stream, warm_up

_SHARE_OF_MOVEMENT = 0.01
_ROUNDING = 1e-9  # A smaller difference is none, however little the portfolio moves.


class Game(NamedTuple):
    rows: Floats
    portfolios: Floats
    restarts: list[int]
    status: str
    summary: dict[str, float]


def agreement(cell: Cell) -> Outcome:
    game, newton = _play(cell), _play(replace(cell, solver="newton"))
    difference = float(np.abs(game.portfolios - newton.portfolios).max())
    movement = float(np.abs(newton.portfolios - newton.portfolios[0]).max())
    regrets = game.summary["regret"], newton.summary["regret"]
    # A restart that only one of them made counts as if the other made it at T.
    count = max(len(game.restarts), len(newton.restarts))
    ours, theirs = ([*g.restarts, *[cell.horizon] * count][:count] for g in (game, newton))
    differences: dict[str, list[float]] = {
        "portfolio": [difference],
        # At the paper's eta a solver that never moved would look close, but scores 1 here.
        "share_of_movement": [difference / movement if movement else float(difference > 0)],
        "regret": [0.0 if regrets[0] == regrets[1] else abs(regrets[0] - regrets[1])],
        "restart_round": [max((abs(a - b) for a, b in zip(ours, theirs, strict=True)), default=0)],
        "restarts": [len(newton.restarts)],
    }
    timings = time_rounds(cell, game.rows, np.empty(cell.horizon)) if cell.alone else {}
    allowed = {
        "portfolio": CONIC_TOLERANCE,
        "share_of_movement": _SHARE_OF_MOVEMENT if difference > _ROUNDING else math.inf,
        "regret": CONIC_TOLERANCE * max(1.0, min(abs(regrets[0]), abs(regrets[1]))),
        "restart_round": 0,
    }
    faults = [
        f"{name} by {differences[name][0]:.2g} (allowed: {limit:.2g})"
        for name, limit in allowed.items()
        if not differences[name][0] <= limit
    ]
    reason = f"{cell.solver} DISAGREES with newton, in {', '.join(faults)}" if faults else ""
    status = "failed" if faults else game.status
    return Outcome(status, reason, game.summary, {"differences": differences}, timings)


def _play(cell: Cell) -> Game:
    warm_up(cell)
    learner, ledger = cell.build_learner(), Ledger(cell.n_assets, cell.solver)
    (game,) = stream(learner, cell.build_market(), cell.n_assets, cell.horizon, cell.horizon)
    ledger.enter(game.rows, game.log_payoffs)
    restarts = list(getattr(learner, "restarts", []))
    return Game(game.rows, game.portfolios, restarts, *settle(ledger, cell))
