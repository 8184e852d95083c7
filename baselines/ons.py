"""Online Newton step, in the mirror-descent form that the Ada-BARRONS paper compares with."""

import math
from typing import NamedTuple

import numpy as np

from barrons.arrays import Floats
from barrons.checks import in_range
from barrons.jit import inlined
from barrons.learner import CompiledLearner, round_loop
from barrons.linalg import add_outer, centred_gradient
from barrons.reference import by_reference
from barrons.solvers.choice import conic_solver
from barrons.solvers.face import Face, new_face
from barrons.solvers.quadratic import quadratic_step


@by_reference
class ONSState(NamedTuple):
    x: Floats
    beta: float
    mix: float
    unmixed: Floats
    gradient: Floats
    curvature: Floats  # A_t, from centred gradients
    following: Floats
    face: Face


def new_ons_state(n_assets: int, beta: float, mix: float, ridge: float) -> ONSState:
    uniform = np.full(n_assets, 1 / n_assets)
    gradient, following = np.empty(n_assets), np.empty(n_assets)
    curvature = ridge * np.eye(n_assets)
    return ONSState(
        uniform, beta, mix, uniform.copy(), gradient, curvature, following, new_face(n_assets)
    )


@inlined
def observe(state: ONSState, row: Floats, payoff: float) -> None:
    """Take the gradient on (1 - m) r + m mean(r), where the unmixed point earns `payoff` too."""
    mean = 0.0
    for i in range(len(row)):
        mean += row[i] / len(row)
    for i in range(len(row)):
        state.gradient[i] = (1.0 - state.mix) * row[i] + state.mix * mean
    centred_gradient(state.gradient, state.gradient, payoff)
    add_outer(state.curvature, state.gradient)


@inlined
def adopt(state: ONSState, unmixed: Floats) -> None:
    for i in range(len(unmixed)):
        state.unmixed[i] = unmixed[i]
        state.x[i] = (1.0 - state.mix) * unmixed[i] + state.mix / len(unmixed)


@inlined
def project(state: ONSState, linear: Floats) -> bool:
    following = state.following
    solved = quadratic_step(
        state.unmixed, linear, state.curvature, state.beta, 0.0, following, state.face
    )
    if solved:
        adopt(state, following)
    return solved


@inlined
def ons_round(state: ONSState, row: Floats, payoff: float) -> bool:
    observe(state, row, payoff)
    return project(state, state.gradient)


class ONS(CompiledLearner):
    """x <- argmin <g, x> + (beta/2) |x - x_t|^2_A, A = N I + sum g g' (Hazan, Agarwal, Kale 2007).

    `floor` is a known lower bound on min_i r_ti/max_i r_ti, and tunes the learner:

    - floor > 0: beta = floor/8, with regret O(N ln T/floor).
    - floor = 0: mix = min(1/2, N sqrt(ln T/T)) and beta = mix/(8 N), with regret
      O(N sqrt(T ln T)). With `mix` = m it plays (1 - m) x + m/N and updates on
      (1 - m) r + m mean(r).

    A given `beta`, or with neither 1/8, carries no such bound. Unmixed, it can be ruined. The
    experiments' `ons` is told the market's floor.
    """

    _loop = round_loop(ons_round)

    def __init__(
        self,
        n_assets: int,
        horizon: int | None,
        *,
        beta: float | None = None,
        floor: float | None = None,
        mix: float = 0.0,
        solver: str = "newton",
    ) -> None:
        super().__init__(n_assets, horizon)
        n = self.n_assets
        self.mix = in_range("mix", mix, 1, zero=True)
        floor = 1.0 if floor is None else in_range("floor", floor, 1, zero=True)
        if floor == 0:
            if not self.mix:
                rounds = max(self._tuning_horizon("double"), 2)  # ln 1 would leave no mix
                self.mix = min(0.5, n * math.sqrt(math.log(rounds) / rounds))
            floor = self.mix / n
        self.beta = floor / 8 if beta is None else in_range("beta", beta)
        self.solver = solver
        self._conic = conic_solver(solver)
        self._state = new_ons_state(n, self.beta, self.mix, ridge=n)

    def _conic_step(self, row: Floats, payoff: float) -> None:
        state = self._state
        observe(state, row, payoff)
        matrix = state.beta * state.curvature
        adopt(state, self._conic.projection(matrix, state.gradient, state.unmixed))
