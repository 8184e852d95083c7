"""Follow the regularised leader on linearised losses, with a log-barrier and an adaptive rate."""

import math
from typing import NamedTuple

import numpy as np

from barrons.arrays import Floats
from barrons.jit import inlined
from barrons.learner import CompiledLearner, round_loop
from barrons.linalg import centred_gradient
from baselines.lb_omd import reciprocal_weights


class AdaptiveLBFTRLState(NamedTuple):
    x: Floats
    gradient_sum: Floats
    variation: Floats  # S, alone in its array
    scratch: Floats


@inlined
def adaptive_lb_ftrl_round(state: AdaptiveLBFTRLState, row: Floats, payoff: float) -> bool:
    x, scratch, n = state.x, state.scratch, len(row)
    centred_gradient(scratch, row, payoff)
    pull = squares = 0.0
    for i in range(n):
        state.gradient_sum[i] += scratch[i]
        pull += x[i] * x[i] * scratch[i]
        squares += x[i] * x[i]
    shift, variation = -pull / squares, 0.0
    for i in range(n):
        variation += (x[i] * (scratch[i] + shift)) ** 2
    state.variation[0] += variation
    eta = math.sqrt(n / (4.0 * n + 1.0 + state.variation[0]))
    for i in range(n):
        scratch[i] = eta * state.gradient_sum[i]
    return reciprocal_weights(x, scratch)


class AdaptiveLBFTRL(CompiledLearner):
    """The small-loss form of Tsai, Lin, Li 2023. It has no parameter, and costs O(N) a round.

        a = -sum x^2 g / sum x^2;  S += |x (g + a)|^2;  eta = sqrt(N/(4 N + 1 + S))
        x <- 1/(theta + eta sum_s g_s), with theta making the sum 1

    The regret is O(sqrt(N L) ln T + N ln^2 T), where L <= T ln N is the best CRP's loss on rows
    scaled to a maximum of 1. Neither the update nor the bound was checked against the original.
    """

    _loop = round_loop(adaptive_lb_ftrl_round)

    def __init__(self, n_assets: int, horizon: int | None) -> None:
        super().__init__(n_assets, horizon)
        n = self.n_assets
        self._state = AdaptiveLBFTRLState(self._uniform(), np.zeros(n), np.zeros(1), np.empty(n))
