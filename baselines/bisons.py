"""BISONS: online Newton steps with a log-barrier, a bias towards light assets, and restarts."""

import math
from typing import NamedTuple

import numpy as np

from barrons.arrays import Floats, Ints
from barrons.checks import in_range
from barrons.jit import inlined
from barrons.learner import CompiledLearner, round_loop
from barrons.linalg import add_outer, add_scaled, assign, centred_gradient, dot, set_diagonal
from barrons.reference import by_reference
from barrons.solvers.barrier import barrier_step
from barrons.solvers.face import Face, new_face

_ROUNDS, _RESTARTS = 0, 1


@by_reference
class BISONSState(NamedTuple):
    points: Floats  # a copy of x, and u: one loop solves for both
    x: Floats
    bias: float
    eta: float
    beta: float
    outer_sum: Floats
    gradient_sum: Floats
    peaks: Floats  # p
    scratch: Floats
    face: Face
    tallies: Ints
    restarts: Ints


@inlined
def bisons_round(state: BISONSState, row: Floats, payoff: float) -> bool:
    """With c = g + 1, a round adds <c, v> + (beta/2) <c, v>^2 to F, but for a constant."""
    x, u, peaks, n = state.x, state.points[1], state.peaks, len(row)
    linear, ones, solution = state.scratch[0], state.scratch[1], state.scratch[2]
    eta, beta = state.eta, state.beta
    centred_gradient(linear, row, payoff)
    add_outer(state.outer_sum, linear)
    add_scaled(state.gradient_sum, 1.0, linear)
    for k in range(2):
        point, bias = state.points[k], state.bias if k == 0 else 0.0
        for i in range(n):
            slope = state.gradient_sum[i] + beta * dot(state.outer_sum[i], point)
            linear[i] = eta * (slope - bias * (peaks[i] - n)) - 1.0 / point[i]
        if not barrier_step(
            point, linear, state.outer_sum, eta * beta, ones, 0.0, solution, state.face, 0.0
        ):
            return False
        assign(point, solution)
    assign(x, state.points[0])

    state.tallies[_ROUNDS] += 1
    due = False
    for i in range(n):
        peaks[i] = max(peaks[i], 1.0 / x[i])
        due |= 2.0 * (1.0 + 6.0 * eta) * beta * u[i] * peaks[i] >= 1.0
    if due:
        set_diagonal(state.outer_sum, 0.0)
        for i in range(n):
            state.gradient_sum[i], peaks[i] = 0.0, n
            x[i] = u[i] = state.points[0, i] = 1.0 / n
        state.restarts[state.tallies[_RESTARTS]] = state.tallies[_ROUNDS]
        state.tallies[_RESTARTS] += 1
    return True


class BISONS(CompiledLearner):
    """BISONS (Zimmert, Agarwal, Kale 2022), with eta = 1/(4 B) and beta = 11/(7 B) for B = `bias`.

    An epoch starts with Q = 0, l = 0 and p = N in every entry. Each round, on the simplex:

        Q += beta g g';  l += (1 + beta) g;  F(v) = v'Qv/2 + <l, v> - (1/eta) sum_i ln v_i
        x = argmin F(v) - B <v, p - N>;  u = argmin F(v);  p = max(p, 1/x)

    and a new epoch starts if 2 (1 + 6 eta) beta u_i p_i >= 1 for some i.

    At the default B = (264/5) N ln T the regret is O(N^2 ln^2 T) for T >= 110 N^2, and a round
    costs O(N^3). A smaller `bias` learns sooner, and is outside the theorem.
    """

    _loop = round_loop(bisons_round)

    def __init__(self, n_assets: int, horizon: int | None, *, bias: float | None = None) -> None:
        super().__init__(n_assets, horizon)
        n = self.n_assets
        if bias is None:
            bias = 264 / 5 * n * math.log(max(self._tuning_horizon("square", least=110 * n**2), 2))
        self.bias = in_range("bias", bias)
        self.eta, self.beta = 1 / (4 * self.bias), 11 / (7 * self.bias)
        if 2 * (1 + 6 * self.eta) * self.beta >= 1:
            raise ValueError(
                f"with bias={bias!r} BISONS would restart every round and never learn; "
                "give a bias of at least 4.3"
            )
        self._state = BISONSState(
            points=np.full((2, n), 1 / n),
            x=self._uniform(),
            bias=self.bias,
            eta=self.eta,
            beta=self.beta,
            outer_sum=np.zeros((n, n)),
            gradient_sum=np.zeros(n),
            peaks=np.full(n, float(n)),
            scratch=np.ones((3, n)),
            face=new_face(n),
            tallies=np.zeros(2, np.int64),
            restarts=np.zeros(0, np.int64),
        )

    @property
    def restarts(self) -> list[int]:
        """The rounds, counted from 1, after which it restarted."""
        return self._state.restarts[: self._state.tallies[_RESTARTS]].tolist()

    def _reserve(self, rounds: int) -> None:
        restarts, needed = self._state.restarts, self._state.tallies[_RESTARTS] + rounds
        if needed > len(restarts):
            self._state = self._state._replace(restarts=np.resize(restarts, 2 * needed))
