"""Online Newton step with adaptive curvature and a log-barrier that grows as it is needed."""

import math
from typing import NamedTuple

import numpy as np

from barrons.arrays import Floats
from barrons.jit import inlined
from barrons.learner import CompiledLearner, round_loop
from barrons.linalg import add_scaled, centred_gradient, dot, fill
from barrons.reference import by_reference
from barrons.solvers.barrier import barrier_step
from barrons.solvers.face import Face, new_face


@by_reference
class LBAdaCurvONSState(NamedTuple):
    x: Floats
    growth: float  # 1/(N ln T)
    curvature: Floats  # Q
    barrier: Floats  # k, in every entry
    linear: Floats
    leader: Floats
    face: Face


@inlined
def lb_ada_curv_ons_round(state: LBAdaCurvONSState, row: Floats, payoff: float) -> bool:
    x, y, z, curvature = state.x, state.leader, state.linear, state.curvature
    centred_gradient(z, row, payoff)
    for i in range(len(x)):
        add_scaled(curvature[i], payoff * z[i], z)
    # x minimised the last P, and <z, x> = 0. So P's gradient at x is z, and l need not be kept.
    if not barrier_step(x, z, curvature, 1.0, state.barrier, 0.0, y, state.face, 0.0):
        return False

    # P(x) - P(y), from the gradient's vanishing at y: no large terms are left to cancel.
    move, gap = z, 0.0
    for i in range(len(x)):
        move[i] = x[i] - y[i]
    for i in range(len(x)):
        change = move[i] / y[i]
        gap += move[i] * dot(curvature[i], move) / 2
        gap += state.barrier[i] * (change - math.log1p(change))
    rise = state.growth * gap
    fill(state.barrier, state.barrier[0] + rise)
    for i in range(len(x)):
        state.linear[i] = -rise / y[i]
    return barrier_step(y, state.linear, curvature, 1.0, state.barrier, 0.0, x, state.face, 0.0)


class LBAdaCurvONS(CompiledLearner):
    """LB-AdaCurv ONS (Putta and Agrawal 2025, Algorithm 1). It has nothing to tune.

    From Q = I, l = 0 and k = 2, with P(y) = y'Qy/2 + <l, y> - k sum_i ln y_i on the simplex:

        z = g + 1;  Q += (<x, r>/max r) z z';  l += z
        k += (P(x) - min P)/(N ln T);  x = argmin P

    Theorem 3: regret <= 5/2 + 2 N ln T + min(N G ln(1 + G T), 2 + 2 sqrt(2 N T ln T)), where
    G = 1/floor, which it need not know. A round costs O(N^3).
    """

    _loop = round_loop(lb_ada_curv_ons_round)

    def __init__(self, n_assets: int, horizon: int | None) -> None:
        super().__init__(n_assets, horizon)
        n = self.n_assets
        self._state = LBAdaCurvONSState(
            x=self._uniform(),
            growth=1 / (n * math.log(max(self._tuning_horizon("double"), 2))),
            curvature=np.eye(n),
            barrier=np.full(n, 2.0),
            linear=np.empty(n),
            leader=np.empty(n),
            face=new_face(n),
        )

    @property
    def barrier(self) -> float:
        """The weight k that the log-barrier has reached."""
        return float(self._state.barrier[0])
