"""Buy once and never trade."""

import math
from typing import NamedTuple

import numpy as np

from barrons.arrays import Floats
from barrons.jit import inlined
from barrons.learner import CompiledLearner, log_space_payoff, round_loop
from barrons.linalg import softmax


class BuyAndHoldState(NamedTuple):
    x: Floats
    log_weights: Floats  # A holding can fall below the least double and still recover.


@inlined
def buy_and_hold_round(state: BuyAndHoldState, row: Floats, payoff: float) -> bool:
    for i in range(len(row)):
        state.log_weights[i] += math.log(row[i])
    softmax(state.x, state.log_weights)
    return True


class BuyAndHold(CompiledLearner):
    """Split the wealth evenly, then let it drift: x <- x r/<x, r>.

    It ends within ln N of the best asset's log-wealth, but has no bound against the best CRP.
    """

    _loop = round_loop(buy_and_hold_round, log_space_payoff)

    def __init__(self, n_assets: int, horizon: int | None) -> None:
        super().__init__(n_assets, horizon)
        self._state = BuyAndHoldState(self._uniform(), np.zeros(self.n_assets))
