"""Robust median reversion."""

import numpy as np

from barrons.arrays import Floats
from barrons.checks import in_range, whole_number
from baselines.empirical.median import median_weights
from baselines.empirical.reversion import passive_aggressive, past_prices
from baselines.empirical.strategy import Strategy, finite_log, push


class RMR(Strategy):
    """OLMAR with the geometric median of the last `window` price vectors in place of their mean.

    Huang, Zhou, Li, Hoi, Zhou 2013. It has no regret bound. As in the OLPS toolbox, every price
    is 1 after the first round. It does not move while a zero relative is in the window.
    """

    def __init__(
        self, n_assets: int, horizon: int | None, *, epsilon: float = 5.0, window: int = 5
    ) -> None:
        super().__init__(n_assets, horizon)
        self.epsilon = in_range("epsilon", epsilon)
        self.window = whole_number("window", window, 2)
        self._recent = np.ones((self.window - 1, self.n_assets))
        self._log_prices = np.zeros(self.n_assets)

    def _next_portfolio(self, row: Floats) -> Floats:
        push(self._recent, row)
        if self._seen > 1:
            self._log_prices += finite_log(row)
        if self._seen <= self.window:
            return passive_aggressive(self._x, row, self.epsilon)
        prices = past_prices(self._recent)
        changes = prices - 1
        if not 0 < np.abs(changes).max() < np.inf:
            return self._x
        # The median is a mix of the price vectors, whose weights ignore a common shift and
        # scale. So take them from p_s - p_t, scaled into range through its logarithm.
        with np.errstate(divide="ignore"):
            sizes = np.log(np.abs(changes)) + self._log_prices
        weights = median_weights(np.copysign(np.exp(sizes - sizes.max()), changes))
        return passive_aggressive(self._x, weights.dot(prices), self.epsilon)
