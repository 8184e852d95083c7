"""Online gradient descent."""

import math
from typing import NamedTuple

import numpy as np

from barrons.arrays import Floats
from barrons.checks import in_range
from barrons.jit import inlined
from barrons.learner import CompiledLearner, round_loop
from barrons.linalg import largest
from barrons.solvers.choice import conic_solver


class OGDState(NamedTuple):
    x: Floats
    eta: float


@inlined
def ogd_round(state: OGDState, row: Floats, payoff: float) -> bool:
    x = state.x
    for i in range(len(x)):
        # A common shift leaves the projection alone; this one keeps a huge step from erasing x.
        x[i] -= state.eta * (1.0 - row[i]) / payoff

    # Michelot's method: raise the threshold until the entries above it exceed it by 1 in all.
    threshold, support = largest(x) - 2.0, 0
    for _ in range(len(x) + 1):
        total, above = 0.0, 0
        for i in range(len(x)):
            if x[i] > threshold:
                total += x[i]
                above += 1
        if above == support:
            break
        threshold, support = (total - 1.0) / above, above
    for i in range(len(x)):
        x[i] = max(x[i] - threshold, 0.0)
    return True


class OGD(CompiledLearner):
    """x <- the Euclidean projection of x - eta g on the simplex (Zinkevich 2003).

    Given `floor` > 0, a lower bound on min_i r_ti/max_i r_ti, eta = floor sqrt(2/(N T)) and
    regret <= sqrt(2 N T)/floor. With neither it is tuned as for a floor of 1, with no guarantee.
    No rate has one at floor 0, where the learner can be ruined. The experiments' `ogd` is told
    the market's floor.
    """

    _loop = round_loop(ogd_round)

    def __init__(
        self,
        n_assets: int,
        horizon: int | None,
        *,
        eta: float | None = None,
        floor: float | None = None,
        solver: str = "newton",
    ) -> None:
        super().__init__(n_assets, horizon)
        floor = 1.0 if floor is None else in_range("floor", floor, 1, zero=True)
        if eta is None and floor == 0:
            raise ValueError("OGD has no tuning at floor 0; give eta, or a positive floor")
        if eta is None:
            self.eta = floor * math.sqrt(2 / (self.n_assets * self._tuning_horizon("double")))
        else:
            self.eta = in_range("eta", eta)
        self.solver = solver
        self._conic = conic_solver(solver)
        self._state = OGDState(self._uniform(), self.eta)

    def _conic_step(self, row: Floats, payoff: float) -> None:
        x = self._state.x
        x[:] = self._conic.projection(np.eye(len(x)), self.eta * (1 - row / payoff), x)
