"""Exponentiated gradient."""

import math
from typing import NamedTuple

import numpy as np

from barrons.arrays import Floats
from barrons.checks import in_range
from barrons.jit import inlined
from barrons.learner import TINY_PAYOFF, CompiledLearner, log_space_payoff, round_loop
from barrons.linalg import dot, softmax


class EGState(NamedTuple):
    x: Floats
    eta: float
    mix: float
    log_weights: Floats
    unmixed: Floats


@inlined
def eg_round(state: EGState, row: Floats, payoff: float) -> bool:
    n, mix, log_weights = len(row), state.mix, state.log_weights
    # Smoothing shifts every relative alike, which changes only the payoff, and shrinks them.
    shrink = 1.0 - mix / n
    smoothed_payoff = shrink * dot(state.unmixed, row) + mix / n
    rate = state.eta * shrink / smoothed_payoff
    if smoothed_payoff <= TINY_PAYOFF:
        rate = math.exp(math.log(state.eta) - log_space_payoff(state, row, payoff))

    # Measured from the best asset still held, a huge step lowers the others and overflows nothing.
    top = 0.0
    for i in range(n):
        if log_weights[i] > -math.inf:
            top = max(top, row[i])
    for i in range(n):
        if row[i] < top:
            log_weights[i] -= rate * (top - row[i])
    softmax(state.unmixed, log_weights)
    for i in range(n):
        state.x[i] = (1.0 - mix) * state.unmixed[i] + mix / n
    return True


class EG(CompiledLearner):
    """x <- x exp(-eta g), normalised (Helmbold, Schapire, Singer, Warmuth 1998).

    `floor` is a known lower bound on min_i r_ti/max_i r_ti, and tunes the rate:

    - floor > 0: eta = 2 floor sqrt(2 ln N/T), with regret <= sqrt(2 T ln N)/(2 floor).
    - floor = 0: their smoothed form. Play (1 - a) x + a/N and update on (1 - a/N) r + a/N, with
      a = min(1/2, (N^2 ln N/(8 T))^(1/4)) and eta = a sqrt(8 ln N/T)/N. For T >= 2 N^2 ln N the
      regret is at most 2 (2 N^2 ln N)^(1/4) T^(3/4).

    A given `eta`, or with neither the customary 0.05, carries no such bound. So `EG(n, T)` is the
    experiments' `eg_customary`. Their `eg` is told the market's floor, and its regret can differ
    many times over.
    """

    _loop = round_loop(eg_round, log_space_payoff)

    def __init__(
        self,
        n_assets: int,
        horizon: int | None,
        *,
        eta: float | None = None,
        floor: float | None = None,
    ) -> None:
        super().__init__(n_assets, horizon)
        n = self.n_assets
        self.mix, tuned = 0.0, 0.05
        if floor is not None and in_range("floor", floor, 1, zero=True) > 0:
            if eta is None:
                tuned = 2 * floor * math.sqrt(2 * math.log(n) / self._tuning_horizon("double"))
        elif floor is not None:
            horizon = self._tuning_horizon("double", least=2 * n**2 * math.log(n))
            self.mix = min(0.5, (n**2 * math.log(n) / (8 * horizon)) ** 0.25)
            tuned = self.mix * math.sqrt(8 * math.log(n) / horizon) / n
        self.eta = float(tuned) if eta is None else in_range("eta", eta)
        self._state = EGState(self._uniform(), self.eta, self.mix, np.zeros(n), self._uniform())
