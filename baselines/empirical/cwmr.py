"""Confidence-weighted mean reversion."""

import math

import numpy as np

from barrons.arrays import Floats
from barrons.checks import in_range
from baselines.empirical.reversion import project
from baselines.empirical.strategy import Strategy

# Beside an asset that pays nothing, the other precisions can be squared in every round.
_MOST_PRECISION_GAIN = 1e100


class CWMR(Strategy):
    """PAMR with a variance for each weight, so that the least certain weights move most.

    The standard-deviation form of Li, Hoi, Zhao, Gopalkrishnan 2011: the last round's return is
    to lie `phi` deviations under `epsilon`. It has no regret bound. A flat row changes nothing.
    """

    def __init__(
        self, n_assets: int, horizon: int | None, *, phi: float = 2.0, epsilon: float = 0.5
    ) -> None:
        super().__init__(n_assets, horizon)
        self.phi = in_range("phi", phi, 100)
        self.epsilon = in_range("epsilon", epsilon, zero=True)
        self._variances = np.full(self.n_assets, 1 / self.n_assets**2)

    def _next_portfolio(self, row: Floats) -> Floats:
        s, phi, top = self._variances, self.phi, float(row.max())
        row = row / top  # Scaling epsilon alike leaves the step as it is.
        slack, squares = self.epsilon / top - float(self._x.dot(row)), row * row
        variance = float(s.dot(squares))
        centred = row - row[s.argmax()]  # first, lest the largest variance magnify a rounding
        centred -= s.dot(centred) * self.n_assets
        direction = s * centred
        spread, margin = float(direction.dot(centred)), phi * math.sqrt(variance)
        if slack >= margin or spread == 0:
            return self._x

        # The larger root of a lam^2 + 2 b lam + c, in the form that does not cancel.
        a, b = spread * (spread + margin**2), slack * (spread + margin**2 / 2)
        root = margin * math.sqrt(a + (margin * slack / 2) ** 2)
        lam = (root - b) / a if b <= 0 else (margin**2 - slack**2) / (root + b)
        half = lam * phi / 2
        gain = 2 * half * (half + math.hypot(half, 1 / math.sqrt(variance)))  # lam phi/u
        s = 1 / (1 / s + min(gain, _MOST_PRECISION_GAIN) * squares)
        self._variances = s / (self.n_assets * s.sum())
        return project(self._x - lam * direction)
