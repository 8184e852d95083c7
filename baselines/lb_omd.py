"""Online mirror descent with the log-barrier."""

import math
from typing import NamedTuple

import numpy as np

from barrons.arrays import Floats
from barrons.checks import in_range
from barrons.jit import inlined
from barrons.learner import CompiledLearner, round_loop
from barrons.linalg import centred_gradient

_MOST_STEPS = 100
_TOLERANCE = 1e-9  # the error left after a Newton step this short is its square


class LBOMDState(NamedTuple):
    x: Floats
    eta: float
    offsets: Floats


@inlined
def reciprocal_weights(x: Floats, offsets: Floats) -> bool:
    """Move `x` to 1/(offsets + theta), for the theta that puts it on the simplex."""
    best = 0
    for i in range(len(x)):
        if offsets[i] < offsets[best]:
            best = i
    # Measured from the least offset, theta lies in [1, N]. The reciprocal of the sum is concave
    # in theta, so after its first step Newton's method rises to the root.
    least, theta = offsets[best], min(1.0 / x[best], len(x))
    for _ in range(_MOST_STEPS):
        total = squares = 0.0
        for i in range(len(x)):
            x[i] = 1.0 / (offsets[i] - least + theta)
            total += x[i]
            squares += x[i] * x[i]
        step = total * (total - 1.0) / squares
        if abs(step) <= _TOLERANCE:
            for i in range(len(x)):
                x[i] -= step * x[i] * x[i] / total
            return True
        theta = max(theta + step, 1.0)
    return False


@inlined
def lb_omd_round(state: LBOMDState, row: Floats, payoff: float) -> bool:
    x, offsets = state.x, state.offsets
    centred_gradient(offsets, row, payoff)
    for i in range(len(x)):
        offsets[i] = 1.0 / x[i] + state.eta * offsets[i]
    return reciprocal_weights(x, offsets)


class LBOMD(CompiledLearner):
    """x <- 1/(1/x + eta g + theta), with theta making the sum 1 (Tsai, Cheng, Li 2023).

    The default rate is eta = k/(sqrt T + k), with k = sqrt(N ln T). The regret is then
    O(sqrt(N T ln T)) on any market, for O(N) a round. Another `eta` carries no such bound.
    """

    _loop = round_loop(lb_omd_round)

    def __init__(self, n_assets: int, horizon: int | None, *, eta: float | None = None) -> None:
        super().__init__(n_assets, horizon)
        if eta is None:
            horizon = self._tuning_horizon("double", least=self.n_assets + 1)
            k = math.sqrt(self.n_assets * math.log(horizon))
            self.eta = k / (math.sqrt(horizon) + k)
        else:
            self.eta = in_range("eta", eta)
        self._state = LBOMDState(self._uniform(), self.eta, np.empty(self.n_assets))
