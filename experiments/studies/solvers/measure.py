"""How far a solver's run lies from Newton's, and what a round costs it."""

import math
from dataclasses import replace
from itertools import zip_longest

import numpy as np

from experiments.results.agreement import CONIC_TOLERANCE
from experiments.sweep.cell import Cell, Outcome
from experiments.sweep.cost import Demands
from experiments.sweep.game import Game, play_cell
from experiments.sweep.stopwatch import time_rounds
from experiments.sweep.stream import warm_up

_SHARE_OF_MOVEMENT = 0.01
_ROUNDING = 1e-9  # A smaller difference is none, however little the portfolio moves.


@Demands(arrays=7, curve=False)
def agreement(cell: Cell) -> Outcome:
    (game, ours), (newton, theirs) = _play(cell), _play(replace(cell, solver="newton"))
    difference = float(np.abs(game.last.portfolios - newton.last.portfolios).max())
    movement = float(np.abs(newton.last.portfolios - newton.last.portfolios[0]).max())
    regrets = game.summary["regret"], newton.summary["regret"]
    # A restart that only one of them made counts as if the other made it at T.
    restarts = zip_longest(ours, theirs, fillvalue=cell.horizon)
    differences: dict[str, list[float]] = {
        "portfolio": [difference],
        # At the paper's eta a solver that never moved would look close, but scores 1 here.
        "share_of_movement": [difference / movement if movement else float(difference > 0)],
        "regret": [0.0 if regrets[0] == regrets[1] else abs(regrets[0] - regrets[1])],
        "restart_round": [max((abs(a - b) for a, b in restarts), default=0)],
        "restarts": [len(theirs)],
    }
    timings = time_rounds(cell, game.last.rows, np.empty(cell.horizon)) if cell.alone else {}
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


def _play(cell: Cell) -> tuple[Game, list[int]]:
    warm_up(cell)
    game = play_cell(cell, block=cell.horizon)
    return game, list(getattr(game.learner, "restarts", []))
