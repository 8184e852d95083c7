"""Soft-Bayes."""

import math
from typing import NamedTuple

import numpy as np

from barrons.arrays import Floats
from barrons.checks import in_range
from barrons.jit import inlined
from barrons.learner import TINY_PAYOFF, CompiledLearner, log_space_payoff, round_loop
from barrons.linalg import softmax


class SoftBayesState(NamedTuple):
    x: Floats
    eta: float
    anytime: bool
    rounds: Floats
    log_weights: Floats  # A loser's weight, about exp(-eta t), underflows once T passes 1e6.


@inlined
def soft_bayes_round(state: SoftBayesState, row: Floats, payoff: float) -> bool:
    n, x, eta = len(row), state.x, state.eta
    if state.anytime:
        state.rounds[0] += 1.0
        t = state.rounds[0]
        eta, keep = math.sqrt(math.log(n) / (2 * n * t)), math.sqrt(t / (t + 1.0))
        for i in range(n):
            x[i] = keep * x[i] * (1.0 - eta + eta * row[i] / payoff) + (1.0 - keep) / n
        return True

    if payoff > TINY_PAYOFF:
        for i in range(n):
            state.log_weights[i] += math.log1p(eta * (row[i] / payoff - 1.0))
    else:
        log_payoff = log_space_payoff(state, row, payoff)
        for i in range(n):
            gain = math.log(eta * row[i]) - log_payoff
            state.log_weights[i] += np.logaddexp(math.log1p(-eta), gain)
    softmax(x, state.log_weights)
    return True


class SoftBayes(CompiledLearner):
    """x <- x (1 - eta - eta g) (Orseau, Lattimore, Legg 2017).

    By default eta = e/(1 + e) with e = sqrt(ln N/(N T)), and regret <= 2 sqrt(T N ln N) + ln N
    on any market. Another `eta` leaves that bound.

    `anytime=True` takes eta_t = sqrt(ln N/(2 N t)) and mixes in 1 - sqrt(t/(t + 1)) of the
    uniform portfolio; regret <= 2 sqrt(2 (T + 1) N ln N) + (N/2 + ln N) ln(T + 1) + ln N. With
    `horizon=None` that form plays on, where the default one restarts.
    """

    _loop = round_loop(soft_bayes_round, log_space_payoff)

    def __init__(
        self, n_assets: int, horizon: int | None, *, eta: float | None = None, anytime: bool = False
    ) -> None:
        super().__init__(n_assets, horizon)
        if anytime and eta is not None:
            raise ValueError("anytime Soft-Bayes sets its own rates; drop eta, or anytime")
        n = self.n_assets
        if eta is not None:
            self.eta = in_range("eta", eta, 1)
        elif anytime and self.horizon is None:
            self.eta = math.sqrt(math.log(n) / (2 * n))  # its first rate
        else:
            odds = math.sqrt(math.log(n) / (n * self._tuning_horizon("double")))
            self.eta = odds / (1 + odds)
        self._state = SoftBayesState(
            self._uniform(), self.eta, bool(anytime), np.zeros(1), np.zeros(n)
        )
