"""The measure behind the table's times: one game on rows drawn beforehand."""

import numpy as np

from barrons.checks import as_relatives
from barrons.learner import CompiledLearner
from experiments.sweep.cell import Cell, Outcome
from experiments.sweep.cost import Demands
from experiments.sweep.game import account
from experiments.sweep.stopwatch import time_rounds
from experiments.sweep.stream import Block, warm_up


@Demands(arrays=3, curve=False)
def timing(cell: Cell) -> Outcome:
    warm_up(cell)
    rows = as_relatives(cell.build_market().rows(cell.horizon), cell.n_assets).copy()
    log_payoffs = np.empty(cell.horizon)
    timings = time_rounds(cell, rows, log_payoffs)
    timings["compiled"] = float(isinstance(cell.build_learner(), CompiledLearner))
    game = account(cell, [Block(0, rows, rows, log_payoffs, 0.0)])
    return Outcome(game.status, summary=game.summary, timings=timings)
