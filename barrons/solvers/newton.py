"""The compiled solvers behind the same four methods as the conic ones, to compare the two."""

import numpy as np

from barrons.arrays import Floats
from barrons.errors import SolverError
from barrons.history import history_of
from barrons.solvers.barrier import barrier_step
from barrons.solvers.face import new_face
from barrons.solvers.leader import solve_leader
from barrons.solvers.log_optimal import solve_best_crp
from barrons.solvers.losses import new_loss_model
from barrons.solvers.quadratic import quadratic_step


class NewtonSolver:
    """One solve at a time, with fresh workspace. Learners call the kernels directly."""

    def barrons_step(
        self, x: Floats, gradient: Floats, curvature: Floats, rates: Floats, floor: float
    ) -> Floats:
        x, gradient, curvature, weights = _owned(x, gradient, curvature, 1 / np.asarray(rates))
        y = np.empty_like(x)
        face = new_face(len(x))
        _require(
            barrier_step(x, gradient, curvature, 1.0, weights, float(floor), y, face, 0.0), "step"
        )
        return y

    def leader(
        self, rows: Floats, counts: Floats, barrier: float, floor: float, start: Floats
    ) -> Floats:
        rows, u = _owned(rows, start)
        history, model = history_of(rows, counts), new_loss_model(len(u))
        _require(solve_leader(history, float(barrier), float(floor), u, model), "leader")
        return u

    def projection(self, matrix: Floats, linear: Floats, centre: Floats) -> Floats:
        matrix, linear, centre = _owned(matrix, linear, centre)
        y = np.empty_like(centre)
        face = new_face(len(y))
        _require(quadratic_step(centre, linear, matrix, 1.0, 0.0, y, face), "projection")
        return y

    def best_crp(self, rows: Floats, counts: Floats) -> Floats:
        (rows,) = _owned(rows)
        u = np.full(rows.shape[1], 1 / rows.shape[1])
        gap = solve_best_crp(history_of(rows, counts), u, new_loss_model(len(u)))
        _require(gap >= 0, "best CRP")
        return u


def _owned(*arrays: Floats) -> list[Floats]:
    return [np.array(array, dtype=np.float64, order="C") for array in arrays]


def _require(converged: bool, problem: str) -> None:
    if not converged:
        raise SolverError(f"Newton's method did not converge on the {problem}")
