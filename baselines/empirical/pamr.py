"""Passive-aggressive mean reversion."""

from barrons.arrays import Floats
from barrons.checks import in_range
from baselines.empirical.reversion import passive_aggressive
from baselines.empirical.strategy import Strategy


class PAMR(Strategy):
    """Move as little as would have held the last round's return to `epsilon`, then project.

    Li, Zhao, Hoi, Gopalkrishnan 2012. It has no regret bound.
    """

    def __init__(self, n_assets: int, horizon: int | None, *, epsilon: float = 0.5) -> None:
        super().__init__(n_assets, horizon)
        self.epsilon = in_range("epsilon", epsilon, zero=True)

    def _next_portfolio(self, row: Floats) -> Floats:
        return passive_aggressive(self._x, -row, -self.epsilon)
