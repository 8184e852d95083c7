"""On-line moving average reversion."""

import numpy as np

from barrons.arrays import Floats
from barrons.checks import in_range, whole_number
from baselines.empirical.reversion import passive_aggressive, past_prices
from baselines.empirical.strategy import Strategy, push


class OLMAR(Strategy):
    """Expect each price to return to its mean over `window` rounds, and aim to earn `epsilon`.

    Li and Hoi 2012. It has no regret bound. It starts as the OLPS toolbox does, since the
    published wealths depend on that. After a zero relative the forecast is infinite, so it does
    not move until that round has left the window.
    """

    def __init__(
        self, n_assets: int, horizon: int | None, *, epsilon: float = 10.0, window: int = 5
    ) -> None:
        super().__init__(n_assets, horizon)
        self.epsilon = in_range("epsilon", epsilon)
        self.window = whole_number("window", window, 2)
        self._recent = np.ones((self.window - 1, self.n_assets))

    def _next_portfolio(self, row: Floats) -> Floats:
        push(self._recent, row)
        if self._seen == 1:
            return self._x
        if self._seen <= self.window:
            return passive_aggressive(self._x, row, self.epsilon)
        forecast = (past_prices(self._recent) / self.window).sum(axis=0)
        return passive_aggressive(self._x, forecast, self.epsilon)
