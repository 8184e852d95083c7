"""The mirror-descent step under a quadratic and a log-barrier, by an active-set Newton method."""

import math

from barrons.arrays import Floats
from barrons.jit import inlined, kernel
from barrons.linalg import dot
from barrons.solvers.face import (
    Face,
    choose_pivot,
    diagonal_direction,
    factorise,
    move_within,
    newton_direction,
    restore_sum,
)
from barrons.solvers.iterative import iterate_direction

_TOLERANCE = 1e-16  # on the relative error left in any weight
_FULL_STEP = 0.25  # the largest relative step that needs no damping
_STALE_DRIFT = 1e-4  # a factor is reused until the point has moved this far,
_STALE_STEPS = 4  # or for this many steps
_STALLS = 16  # The diagonal gives way to a factor after this many steps that do not shrink.
_RESIDUAL = 1e-6  # of conjugate gradients,
_ITERATED_ERROR = 1e-4  # and the error in any weight's step that is allowed for


@kernel
def barrier_step(
    x: Floats,
    linear: Floats,
    matrix: Floats,
    scale: float,
    weights: Floats,
    floor: float,
    y: Floats,
    face: Face,
    slack: float,  # A default would be another type to numba, and so another compile.
) -> bool:
    """Write to `y` the minimiser, over the simplex with y >= floor, of

        <linear, y - x> + (scale/2) |y - x|^2_matrix + sum_i weights_i h(y_i/x_i),

    where h(z) = z - 1 - ln z, x > 0 is feasible and weights > 0. Returns whether it converged.

    Tiny weights magnify the rounding of a long move. A caller that goes on to correct `y` may
    accept that much relative error, up to `slack`.
    """
    n = len(x)
    move, gradient = face.vectors[0], face.vectors[1]
    diagonal, direction = face.vectors[2], face.vectors[3]
    any_pinned = False
    for i in range(n):
        y[i], move[i], gradient[i] = x[i], 0.0, linear[i]
        face.pinned[i] = x[i] <= floor  # the last round's active set
        any_pinned |= face.pinned[i]

    # Where the barrier's diagonal dominates, it stands for the Hessian and a step costs O(N^2).
    # The limit is about where the extra steps cost as much as a factorisation.
    dominated = min(0.03, 1e-6 * (n * n * n))
    pivot = size = age = 0
    drift, neglected, diagonal_only, factorised = math.inf, 0.0, False, False
    last_reach, stalls = math.inf, 0
    for _ in range(500 + 200 * n):  # An asset may have to halve or double some 50 times.
        if drift > _STALE_DRIFT or age == _STALE_STEPS:
            last_reach = math.inf if drift == math.inf else last_reach  # The face has changed.
            pivot, size = choose_pivot(face, y)
            drift, neglected, age = 0.0, 0.0, 0
            for i in range(n):
                diagonal[i] = weights[i] / (y[i] * y[i])
                neglected += scale * matrix[i, i] / diagonal[i]
            diagonal_only, factorised = neglected < dominated and stalls < _STALLS, False
        if diagonal_only:
            diagonal_direction(face, pivot, gradient, diagonal, direction)
        elif not (factorised or stalls > 0) and iterate_direction(
            face, face.wide, pivot, size, matrix, scale, diagonal, gradient, _RESIDUAL, direction
        ):
            neglected = _ITERATED_ERROR
        else:
            if not (factorised or factorise(face, pivot, size, matrix, scale, diagonal)):
                return False
            neglected, factorised = 0.0, True
            newton_direction(face, pivot, size, gradient, direction)

        reach = 0.0
        for i in range(n):
            reach = max(reach, abs(direction[i]) / y[i])
        # Short steps that stop shrinking are rounding error, which only a factor can see past.
        stalls += last_reach < min(_STALE_DRIFT, 2.0 * reach)
        at_rounding = factorised and age == 0 and last_reach < 2.0 * reach < slack
        last_reach = reach
        length = 1.0 if reach <= _FULL_STEP else 1.0 / (1.0 + reach)
        blocked = move_within(face, y, move, direction, length, floor)
        any_pinned |= blocked
        drift = math.inf if blocked else drift + reach
        age += 1

        # The Hessian used was off by at most this factor, and the step's error with it.
        converged = at_rounding or (2.0 * drift + neglected) * reach <= _TOLERANCE
        if any_pinned or not converged:
            for i in range(n):
                pull = weights[i] * move[i] / (x[i] * y[i])
                gradient[i] = linear[i] + scale * dot(matrix[i], move) + pull
        if converged:
            if not (any_pinned and _release(face, pivot, gradient, weights, y)):
                restore_sum(y, pivot)
                return True
            drift = math.inf
    return False


@inlined
def _release(face: Face, pivot: int, gradient: Floats, weights: Floats, y: Floats) -> bool:
    """Free the pinned asset that most wants to rise, if it would by more than rounding."""
    chosen, strongest = -1, 10 * _TOLERANCE
    for i in range(len(y)):
        rise = (gradient[pivot] - gradient[i]) * y[i] / weights[i]
        if face.pinned[i] and rise > strongest:
            chosen, strongest = i, rise
    if chosen >= 0:
        face.pinned[chosen] = False
    return chosen >= 0
