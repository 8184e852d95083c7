"""Follow the regularised leader, with a log-barrier and a volumetric barrier."""

from typing import NamedTuple

import numpy as np

from barrons.arrays import Floats
from barrons.checks import in_range
from barrons.history import History, new_history, record, with_room
from barrons.jit import inlined, kernel
from barrons.learner import CompiledLearner, round_loop
from barrons.linalg import add_scaled, fill
from barrons.reference import by_reference
from barrons.solvers.face import (
    Face,
    choose_pivot,
    factorise,
    new_face,
    newton_direction,
    restore_sum,
)
from barrons.solvers.losses import (
    TILE,
    LossModel,
    differentiate,
    new_loss_model,
    refresh_gradient,
    tile_payoffs,
)

_MOST_STEPS = 500
_TOLERANCE = 1e-11  # on the last step's relative change of any weight
_FULL_STEP = 0.25
_STALE_REACH = 1e-2  # After a shorter step than this, the step's matrix is kept.


@by_reference
class VBFTRLState(NamedTuple):
    x: Floats
    volume: float
    history: History  # The barrier is in it, as unit rows. It notes two weights for each row.
    model: LossModel  # its face factorises H
    step_face: Face


@inlined
def vb_ftrl_round(state: VBFTRLState, row: Floats, payoff: float) -> bool:
    """Quasi-Newton steps. Both derivatives are those of the plain loss with its rows reweighted.

    The step's matrix keeps the diagonal of the volumetric Hessian's sum over pairs of rows. The
    true Hessian is between 1/3 and 5/3 of it, and much nearer once the counts pass `volume`.
    """
    x, history, model, face = state.x, state.history, state.model, state.step_face
    record(history, row, 1.0)
    columns, notes, slots, size = history.columns, history.notes, history.slots, history.size
    for_gradient = History(columns, notes[0], notes, slots, size)
    for_hessian = History(columns, notes[1], notes, slots, size)
    direction, reach, pivot = model.proposal, 1.0, 0
    for _ in range(_MOST_STEPS):
        differentiate(history, x, model)
        heaviest = _factorise(model.face, x, model.hessian)
        if heaviest < 0:
            return False
        _weigh_rows(history, x, state.volume, model, heaviest)
        if reach > _STALE_REACH:
            differentiate(for_hessian, x, model)
            pivot = _factorise(face, x, model.hessian)
            if pivot < 0:
                return False
        refresh_gradient(for_gradient, x, model, history.counts)  # The drift is not wanted.
        newton_direction(face, pivot, len(x) - 1, model.gradient, direction)
        reach = 0.0
        for i in range(len(x)):
            reach = max(reach, abs(direction[i]) / x[i])
        add_scaled(x, 1.0 if reach <= _FULL_STEP else 1.0 / (1.0 + reach), direction)
        restore_sum(x, pivot)
        if reach <= _TOLERANCE:
            return True
    return False


@kernel
def _factorise(face: Face, x: Floats, matrix: Floats) -> int:
    """Factorise `matrix` along the simplex; return the pivot, or -1 on failure."""
    pivot, size = choose_pivot(face, x)
    no_diagonal = face.vectors[0]
    return pivot if factorise(face, pivot, size, matrix, 1.0, no_diagonal) else -1


@kernel
def _weigh_rows(history: History, x: Floats, volume: float, model: LossModel, pivot: int) -> None:
    """Note c + volume pi and c + volume (3 pi - 2 pi^2), for each row's count c and leverage pi."""
    n, face, tile = len(x), model.face, model.tile
    for start in range(0, history.size[0], TILE):
        width = min(TILE, history.size[0] - start)
        payoffs, norms = tile[n][:width], tile[n + 1][:width]
        tile_payoffs(history.columns, start, x, payoffs)
        fill(norms, 0.0)
        at_pivot = history.columns[pivot][start:]
        for a in range(n - 1):  # forward substitution, for a tile of rows at once
            solved, column = tile[a][:width], history.columns[face.free[a]][start:]
            for s in range(width):
                solved[s] = at_pivot[s] - column[s]
            for b in range(a):
                add_scaled(solved, -face.factor[a, b], tile[b])
            inverse = face.factor[a, a]
            for s in range(width):
                norms[s] += inverse * solved[s] * solved[s]
        for s in range(width):
            count = history.counts[start + s]
            leverage = count * norms[s] / (payoffs[s] * payoffs[s])
            history.notes[0, start + s] = count + volume * leverage
            history.notes[1, start + s] = count + volume * leverage * (3.0 - 2.0 * leverage)


class VBFTRL(CompiledLearner):
    """x = argmin L(x) + (volume/2) ln det H(x) (Jezequel, Ostrovskii, Gaillard 2022).

    L(x) = -sum_s ln<x, r_s> - barrier sum_i ln x_i is FTRL's objective, and H its Hessian along
    the simplex. At the defaults the regret is at most 30 (N - 1) ln(T + 16 N) on any market;
    smaller weights are outside the theorem. A round costs O(N^2) for each distinct row so far.
    """

    _loop = round_loop(vb_ftrl_round)

    def __init__(
        self, n_assets: int, horizon: int | None, *, barrier: float = 16.0, volume: float = 7.0
    ) -> None:
        super().__init__(n_assets, horizon)
        n = self.n_assets
        self.barrier = in_range("barrier", barrier)
        self.volume = in_range("volume", volume, zero=True)
        history = new_history(n, notes=2, capacity=n)
        for unit_row in np.eye(n):
            record(history, unit_row, self.barrier)
        self._state = VBFTRLState(
            self._uniform(), self.volume, history, new_loss_model(n), new_face(n)
        )

    def _reserve(self, rounds: int) -> None:
        self._state = self._state._replace(history=with_room(self._state.history, rounds))
