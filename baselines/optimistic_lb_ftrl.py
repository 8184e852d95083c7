"""Log-barrier FTRL that expects each asset to earn the share of the payoff that it last did."""

import math
from typing import NamedTuple

import numpy as np

from barrons.arrays import Floats
from barrons.jit import inlined
from barrons.learner import CompiledLearner, round_loop
from barrons.linalg import dot

_FIRST_RATE = 1 / (16 * math.sqrt(2))
_MOST_STEPS = 100
_TOLERANCE = 1e-9  # the error left after a Newton step this short is its square
_VARIATION, _RATE, _ROUNDS = range(3)


class OptimisticLBFTRLState(NamedTuple):
    x: Floats
    previous: Floats  # y
    shares: Floats  # y q/<y, q>, which is -y g
    gradient_sum: Floats  # less its least entry
    scalars: Floats


@inlined
def optimistic_lb_ftrl_round(state: OptimisticLBFTRLState, row: Floats, payoff: float) -> bool:
    x, y, shares, sums = state.x, state.previous, state.shares, state.gradient_sum
    scalars, n = state.scalars, len(row)
    if scalars[_ROUNDS] > 0:
        inverse, variation = 1.0 / dot(y, row), 0.0
        for i in range(n):
            variation += (y[i] * row[i] * inverse - shares[i]) ** 2
        scalars[_VARIATION] += variation
        scalars[_RATE] = math.sqrt(n / (512.0 * n + 2.0 + scalars[_VARIATION]))
    scalars[_ROUNDS] += 1
    eta, inverse, best = scalars[_RATE], 1.0 / payoff, 0
    for i in range(n):
        y[i], shares[i] = x[i], x[i] * row[i] * inverse
        sums[i] += (payoff - row[i]) * inverse
        if sums[i] < sums[best]:
            best = i
    least = sums[best]
    for i in range(n):
        sums[i] -= least

    # The root theta lies in [1, N + eta]. The reciprocal of the sum is concave in theta, so
    # after its first step Newton's method rises to the root.
    theta = min((1.0 + eta * shares[best]) / x[best], n + eta)
    for _ in range(_MOST_STEPS):
        total = slope = 0.0
        for i in range(n):
            inverse = 1.0 / (theta + eta * sums[i])
            x[i] = (1.0 + eta * shares[i]) * inverse
            total += x[i]
            slope += x[i] * inverse
        step = total * (total - 1.0) / slope
        theta = max(theta + step, 1.0)
        if abs(step) <= _TOLERANCE:
            for i in range(n):
                x[i] = (1.0 + eta * shares[i]) / (theta + eta * sums[i])
            return True
    return False


class OptimisticLBFTRL(CompiledLearner):
    """The gradual-variation form of Tsai, Lin, Li 2023 (Algorithm 3). It has no parameter.

    With y and q the portfolio and the row of the round before:

        V += |y r/<y, r> - y q/<y, q>|^2;  eta = sqrt(N/(512 N + 2 + V))
        x <- (1 - eta x g)/(theta + eta sum_s g_s), with theta making the sum 1

    After round 1, eta is 1/(16 sqrt 2). Theorem 6.1: the regret is O(sqrt(N V) ln T + N ln T),
    for the market's gradual variation V <= 2 T. A round costs O(N).
    """

    _loop = round_loop(optimistic_lb_ftrl_round)

    def __init__(self, n_assets: int, horizon: int | None) -> None:
        super().__init__(n_assets, horizon)
        previous, shares, sums = (np.zeros(self.n_assets) for _ in range(3))
        scalars = np.array([0.0, _FIRST_RATE, 0.0])
        self._state = OptimisticLBFTRLState(self._uniform(), previous, shares, sums, scalars)

    @property
    def eta(self) -> float:
        """The rate that it has reached."""
        return float(self._state.scalars[_RATE])

    @property
    def variation(self) -> float:
        """The variation V that it has seen."""
        return float(self._state.scalars[_VARIATION])
