"""The running account of a game, kept in constant memory when rows repeat."""

import math

import numpy as np

from barrons.arrays import Floats
from barrons.hindsight import Comparator
from barrons.history import History, new_history, record, with_room
from barrons.jit import inlined, kernel
from barrons.linalg import largest
from barrons.solvers.losses import compensated_add

_EARNED, _EARNED_CARRY, _SCALE, _SCALE_CARRY, _WORST_ROUND, _LEAST_RELATIVE = range(6)


class Ledger:
    """Sums log-wealth with compensation, and keeps the distinct rows for the best CRP."""

    def __init__(self, n_assets: int, solver: str = "newton") -> None:
        self._history = new_history(n_assets)
        self._comparator = Comparator(n_assets, solver)
        self._totals = np.array([0.0, 0.0, 0.0, 0.0, 0.0, 1.0])
        self._row = np.empty(n_assets)

    def enter(self, rows: Floats, log_payoffs: Floats) -> None:
        """Add rounds as `play_block` returned them."""
        self._history = with_room(self._history, len(rows))
        _enter(self._history, self._totals, rows, log_payoffs, self._row)

    @property
    def log_wealth(self) -> float:
        return self._earned + float(self._totals[_SCALE] + self._totals[_SCALE_CARRY])

    @property
    def max_gradient(self) -> float:
        """G = max_t max_i r_ti/<x_t, r_t>."""
        exponent = -self._totals[_WORST_ROUND]
        return math.exp(exponent) if exponent < 709 else math.inf

    @property
    def least_relative(self) -> float:
        """The floor of the rows so far."""
        return float(self._totals[_LEAST_RELATIVE])

    def regret(self) -> tuple[float, float]:
        """The regret so far, and a certified bound on how far the true one lies above it."""
        best = self._comparator.solve(self._history)
        return best.log_wealth - self._earned, best.gap

    @property
    def _earned(self) -> float:
        return float(self._totals[_EARNED] + self._totals[_EARNED_CARRY])


@inlined
def _repeats(rows: Floats, t: int) -> bool:
    same = True
    for i in range(rows.shape[1]):
        same &= rows[t, i] == rows[t - 1, i]
    return same


@kernel
def _enter(history: History, totals: Floats, rows: Floats, logs: Floats, row: Floats) -> None:
    earned, earned_carry = totals[_EARNED], totals[_EARNED_CARRY]
    scale, scale_carry = totals[_SCALE], totals[_SCALE_CARRY]
    worst, least = totals[_WORST_ROUND], totals[_LEAST_RELATIVE]
    index = 0
    for t in range(len(rows)):
        top = largest(rows[t])
        if t and _repeats(rows, t):
            history.counts[index] += 1.0
        else:
            for i in range(len(row)):
                row[i] = rows[t, i] / top
                least = min(least, row[i])
            index = record(history, row, 1.0)
        earned, earned_carry = compensated_add(earned, earned_carry, logs[t])
        worst = min(worst, logs[t])
        if top != 1.0:
            scale, scale_carry = compensated_add(scale, scale_carry, math.log(top))
    totals[_EARNED], totals[_EARNED_CARRY] = earned, earned_carry
    totals[_SCALE], totals[_SCALE_CARRY] = scale, scale_carry
    totals[_WORST_ROUND], totals[_LEAST_RELATIVE] = worst, least
