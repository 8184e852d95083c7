"""Online Newton step, in the follow-the-leader form of the finance literature."""

from typing import NamedTuple

import numpy as np

from barrons.arrays import Floats
from barrons.checks import in_range
from barrons.jit import inlined
from barrons.learner import CompiledLearner, round_loop
from barrons.linalg import add_scaled, dot
from barrons.reference import by_reference
from barrons.solvers.choice import conic_solver
from baselines.ons import ONSState, adopt, new_ons_state, observe, project


@by_reference
class ONS2006State(NamedTuple):
    x: Floats  # the same array as ons.x
    ons: ONSState
    pull: float
    gradient_sum: Floats
    linear: Floats


@inlined
def linearise(state: ONS2006State, row: Floats, payoff: float) -> None:
    """Write the objective's gradient at the current point.

    With centred gradients c = g + 1, half the objective is, on the simplex and up to a constant,
    x'(I + sum c c')x/2 + (delta (1 + 1/beta) - 1) <sum c, x>.
    """
    ons = state.ons
    observe(ons, row, payoff)
    add_scaled(state.gradient_sum, 1.0, ons.gradient)
    for i in range(len(row)):
        state.linear[i] = dot(ons.curvature[i], ons.unmixed) + state.pull * state.gradient_sum[i]


@inlined
def ons2006_round(state: ONS2006State, row: Floats, payoff: float) -> bool:
    linearise(state, row, payoff)
    return project(state.ons, state.linear)


class ONS2006(CompiledLearner):
    """x = argmin x'Ax - 2 delta b'x on the simplex (Agarwal, Hazan, Kale, Schapire 2006).

    A = I + sum g g' and b = -(1 + 1/beta) sum g; `mix` is as in `ONS`. The customary parameters,
    the defaults, have no guarantee and bet against the leader: on r = (1, 1/2) the regret is about
    T ln 2. It is the ONS of published real-market tables, not of the paper's table of bounds.
    """

    _loop = round_loop(ons2006_round)

    def __init__(
        self,
        n_assets: int,
        horizon: int | None,
        *,
        beta: float = 1.0,
        delta: float = 1 / 8,
        mix: float = 0.0,
        solver: str = "newton",
    ) -> None:
        super().__init__(n_assets, horizon)
        n = self.n_assets
        pull = in_range("delta", delta) * (1 + 1 / in_range("beta", beta)) - 1
        ons = new_ons_state(n, 1.0, in_range("mix", mix, 1, zero=True), ridge=1.0)
        self.solver = solver
        self._conic = conic_solver(solver)
        self._state = ONS2006State(ons.x, ons, pull, np.zeros(n), np.empty(n))

    def _conic_step(self, row: Floats, payoff: float) -> None:
        ons = self._state.ons
        linearise(self._state, row, payoff)
        adopt(ons, self._conic.projection(ons.curvature, self._state.linear, ons.unmixed))
