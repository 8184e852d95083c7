"""What the strategies share: the learner's protocol, ties, and the log of a zero relative."""

import math

import numpy as np
from numpy.typing import ArrayLike

from barrons.arrays import Floats
from barrons.base import BaseLearner

# Markets of a few distinct values tie exactly, and rounding, which differs by machine, must not
# decide: two figures this close, relative to their scale, are equal.
TIE = 1e-12


class Strategy(BaseLearner):
    """A learner in plain NumPy. A subclass writes `_next_portfolio`, which sees rows unscaled.

    As with every learner, a round that pays nothing ruins it, and is not shown to it.
    """

    def __init__(self, n_assets: int, horizon: int | None) -> None:
        super().__init__(n_assets, horizon)
        self._x = np.full(self.n_assets, 1 / self.n_assets)
        self._seen = 0  # rounds shown to the strategy, the one in hand included

    @property
    def portfolio(self) -> Floats:
        """The weights for the coming round (a copy)."""
        return self._x.copy()

    def update(self, relatives: ArrayLike) -> None:
        """Learn from one round's price relatives."""
        row = self._checked_round(relatives)[0]
        self.require_rounds(1)
        if self._x.dot(row / row.max()) > 0:
            self._seen += 1
            self._x = self._next_portfolio(row)
        self.rounds_played += 1

    def _next_portfolio(self, row: Floats) -> Floats:
        raise NotImplementedError


def finite_log(row: Floats) -> Floats:
    """ln r, where a zero counts as the least positive double."""
    return np.log(np.maximum(row, math.ulp(0.0)))


def push(window: Floats, row: Floats) -> None:
    """Put `row` first in a window that is kept newest first, and drop the oldest."""
    window[1:] = window[:-1]
    window[0] = row
