"""BARRONS: Algorithm 1 of Luo, Wei and Zheng (2018)."""

import math
from typing import Any, Literal, NamedTuple

import numpy as np

from barrons.arrays import Floats
from barrons.checks import in_range
from barrons.jit import inlined, kernel
from barrons.learner import CompiledLearner, round_loop
from barrons.linalg import add_outer, assign, centred_gradient, fill, set_diagonal
from barrons.reference import by_reference
from barrons.solvers.barrier import barrier_step
from barrons.solvers.choice import conic_solver
from barrons.solvers.face import Face, new_face
from barrons.solvers.quadratic import quadratic_step


@by_reference
class BarronsState(NamedTuple):
    x: Floats
    beta: Floats  # one entry, since Ada-BARRONS changes it
    eta: float
    floor: float  # 1/(N T)
    log_horizon: float
    barrier_weights: Floats | None  # the same array as inverse_rates, or None with no barrier
    rising_rates: bool
    gradient: Floats
    curvature: Floats  # A_t, from centred gradients
    lowest: Floats  # min_s x_si
    inverse_rates: Floats  # 1/eta_ti
    following: Floats
    face: Face


@kernel
def initialise(state: BarronsState) -> None:
    """Line 3: x_1 uniform and A_0 = N I."""
    n = len(state.x)
    fill(state.x, 1.0 / n)
    set_diagonal(state.curvature, float(n))
    fill(state.lowest, 1.0 / n)
    fill(state.inverse_rates, 1.0 / state.eta)


@inlined
def observe(state: BarronsState, row: Floats, payoff: float) -> None:
    """Line 6: A_t = A_(t-1) + g g', and eta_ti = eta exp(max_s log_T 1/(N x_si))."""
    n = len(row)
    centred_gradient(state.gradient, row, payoff)
    add_outer(state.curvature, state.gradient)
    for i in range(n):
        if state.rising_rates and state.x[i] < state.lowest[i]:
            state.lowest[i] = state.x[i]
            shrink = math.exp(math.log(n * state.x[i]) / state.log_horizon)
            state.inverse_rates[i] = shrink / state.eta


@inlined
def barrons_round(state: BarronsState, row: Floats, payoff: float) -> bool:
    """Line 6: x_(t+1) = argmin over the floored simplex of <x, g> + D_psi(x, x_t)."""
    observe(state, row, payoff)
    solved = _mirror_step(state, state.barrier_weights)
    if solved:
        assign(state.x, state.following)
    return solved


@inlined
def _mirror_step(state: BarronsState, weights: Floats | None) -> bool:
    x, g, a, beta = state.x, state.gradient, state.curvature, state.beta[0]
    if weights is None:  # Known when compiling, so a game compiles one solver and not both.
        return quadratic_step(x, g, a, beta, state.floor, state.following, state.face)
    return barrier_step(x, g, a, beta, weights, state.floor, state.following, state.face, 0.0)


def conic_round(conic: Any, state: BarronsState, row: Floats, payoff: float) -> None:
    """`barrons_round`, with the step handed to a conic solver."""
    observe(state, row, payoff)
    x, floor, curvature = state.x, state.floor, state.beta[0] * state.curvature
    if state.barrier_weights is not None:
        x[:] = conic.barrons_step(x, state.gradient, curvature, 1 / state.inverse_rates, floor)
    else:  # The floored simplex is the simplex, shrunk.
        room = 1 - len(x) * floor
        x[:] = floor + room * conic.projection(room * curvature, state.gradient, (x - floor) / room)


def paper_eta(n_assets: int, horizon: int) -> float:
    return 1 / (2048 * n_assets * math.log(horizon) ** 2)


def tuned_eta(n_assets: int, horizon: int) -> float:
    """Fitted to attacks, and outside Theorem 4: see docs/findings/tuning.md."""
    return min(1.0, 6 / math.cbrt(n_assets * horizon))


class Barrons(CompiledLearner):
    """Barrier-regularised online Newton step (Luo, Wei, Zheng 2018, Algorithm 1).

    Mirror descent on the simplex with x_i >= 1/(N T), under the regulariser

        psi_t(x) = (beta/2) x' A_t x + sum_i (1/eta_ti) ln(1/x_i).

    Theorem 1: against any u with beta <= 1/(8 max_t |<u - x_t, g_t>|), the regret is at most
    O(N ln T/eta) + 8 N ln T/beta - sum_i max_t (u_i/x_ti)/(8 eta ln T). Nothing ensures that
    condition; `AdaBarrons` tunes beta to meet it.

    `eta=None` is Algorithm 2's 1/(2048 N ln^2 T), and `eta="tuned"` is `tuned_eta`, which has no
    guarantee. Nor have the ablations: `barrier=False` drops the log-barrier, and
    `rising_rates=False` holds each eta_ti at eta.
    """

    _loop = round_loop(barrons_round)

    def __init__(
        self,
        n_assets: int,
        horizon: int | None,
        *,
        beta: float = 0.5,
        eta: float | Literal["tuned"] | None = None,
        barrier: bool = True,
        rising_rates: bool = True,
        solver: str = "newton",
    ) -> None:
        super().__init__(n_assets, horizon)
        n, horizon = self.n_assets, self._tuning_horizon("square", least=self.n_assets + 1)
        if horizon <= n:
            raise ValueError(f"BARRONS needs horizon > n_assets; raise horizon={horizon} above {n}")
        if isinstance(eta, str):
            if eta != "tuned":
                raise ValueError(f"eta is {eta!r}; give a number in (0, 1], None, or 'tuned'")
            eta = tuned_eta(n, horizon)
        self.eta = paper_eta(n, horizon) if eta is None else in_range("eta", eta, 1)
        self.solver = solver
        self._conic = conic_solver(solver)
        inverse_rates = np.empty(n)
        self._state = self._barrons = BarronsState(
            x=np.empty(n),
            beta=np.array([in_range("beta", beta, 0.5)]),
            eta=self.eta,
            floor=1 / (n * horizon),
            log_horizon=math.log(horizon),
            barrier_weights=inverse_rates if barrier else None,
            rising_rates=bool(rising_rates),
            gradient=np.empty(n),
            curvature=np.empty((n, n)),
            lowest=np.empty(n),
            inverse_rates=inverse_rates,
            following=np.empty(n),
            face=new_face(n),
        )
        initialise(self._barrons)

    @property
    def beta(self) -> float:
        return float(self._barrons.beta[0])

    def _upgrade(self, saved_format: int) -> None:
        super()._upgrade(saved_format)
        state: Any = self._barrons
        if isinstance(state.barrier_weights, bool):  # In 0.1.0 this field said whether.
            weights = state.inverse_rates if state.barrier_weights else None
            self._barrons = state._replace(barrier_weights=weights)
            alone = self._state is state
            self._state = self._barrons if alone else self._state._replace(barrons=self._barrons)

    def _conic_step(self, row: Floats, payoff: float) -> None:
        conic_round(self._conic, self._barrons, row, payoff)
