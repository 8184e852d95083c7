"""Correlation-driven nonparametric learning."""

from numbers import Real

import numpy as np

from barrons.arrays import Floats
from barrons.checks import whole_number
from barrons.hindsight import best_crp_of
from baselines.empirical.strategy import TIE, Strategy, push


class CORN(Strategy):
    """The best CRP of the rounds that followed `window` rows like the latest ones.

    Li, Hoi, Gopalkrishnan 2011. It has no regret bound. Two windows are alike if, flattened,
    they have a correlation of at least `rho`; a flat window has correlation 0. With no match
    it plays the uniform portfolio.
    """

    def __init__(
        self, n_assets: int, horizon: int | None, *, window: int = 5, rho: float = 0.1
    ) -> None:
        super().__init__(n_assets, horizon)
        self.window = whole_number("window", window, 1)
        self.rho = _correlation(rho)
        self._recent = np.ones((self.window, self.n_assets))
        self._patterns = np.empty((1, self._recent.size))  # each full window so far
        self._sequels = np.empty((1, self.n_assets))  # and the row that came after it

    def _next_portfolio(self, row: Floats) -> Floats:
        push(self._recent, row)
        past = self._seen - self.window  # windows whose sequel is known
        if past == len(self._patterns):
            self._patterns = np.tile(self._patterns, (2, 1))
            self._sequels = np.tile(self._sequels, (2, 1))
        if past >= 0:
            self._patterns[past] = _unit_pattern(self._recent)
        if past >= 1:
            self._sequels[past - 1] = row
        if past >= 2:
            alike = self._patterns[:past].dot(self._patterns[past]) >= self.rho - TIE
            if alike.any():
                return best_crp_of(self._sequels[:past][alike], "newton").weights
        return np.full(self.n_assets, 1 / self.n_assets)


def _correlation(rho: object) -> float:
    if isinstance(rho, Real) and not isinstance(rho, bool) and abs(float(rho)) <= 1:
        return float(rho)
    raise ValueError(f"rho must be a number in [-1, 1], not {rho!r}")


def _unit_pattern(window: Floats) -> Floats:
    """Flattened, centred and of length 1 (or 0, if flat): a dot product is then a correlation."""
    pattern = window.ravel() / window.max()
    pattern -= pattern.mean()
    return pattern / (np.linalg.norm(pattern) or 1.0)
