"""Anticor: move wealth from recent winners to the losers that have followed them."""

import numpy as np

from barrons.arrays import Floats
from barrons.checks import whole_number
from baselines.empirical.strategy import TIE, Strategy, finite_log, push


class Anticor(Strategy):
    """Buy and hold over the Anticor experts with windows 2..`window`.

    Borodin, El-Yaniv, Gogan 2004. It has no regret bound. A constant column has correlation 0,
    and a zero relative has the logarithm of the least positive double.
    """

    def __init__(self, n_assets: int, horizon: int | None, *, window: int = 30) -> None:
        super().__init__(n_assets, horizon)
        self.window = whole_number("window", window, 2)
        self._logs = np.zeros((2 * self.window, self.n_assets))
        self._experts = np.tile(self._x, (self.window - 1, 1))
        self._log_wealths = np.zeros(self.window - 1)

    def _next_portfolio(self, row: Floats) -> Floats:
        push(self._logs, finite_log(row))
        with np.errstate(divide="ignore"):
            self._log_wealths += np.log(self._experts.dot(row / row.max()))
        ready = min(self.window, self._seen // 2) - 1
        if ready > 0:
            self._experts[:ready] = _transfer(self._experts[:ready], self._logs)
        self._log_wealths -= self._log_wealths.max()
        mix = np.exp(self._log_wealths).dot(self._experts)
        return mix / mix.sum()


def _transfer(experts: Floats, logs: Floats) -> Floats:
    """The next weights of the experts with windows 2, 3, ..., all at once."""
    windows, lags = np.arange(2, len(experts) + 2)[:, None], np.arange(len(experts) + 1)
    inside = (lags < windows)[:, None, :]
    # By expert, asset and lag: NumPy is slow along a last axis of two or three assets.
    newer, means = _standardise(logs[None, lags].mT.copy(), inside)
    older, _ = _standardise(logs[windows + lags].mT.copy(), inside)
    claims = older @ newer.mT  # so far, the correlations
    has_claim = (claims > TIE) & (means + TIE * np.abs(logs).max() >= means.mT)
    reversal = np.maximum(-claims.diagonal(axis1=1, axis2=2), 0)
    claims += reversal[:, :, None]
    claims += reversal[:, None, :]
    claims *= has_claim
    totals = claims.sum(axis=2)
    handed = np.divide(experts, totals, out=np.zeros_like(experts), where=totals > 0)
    return np.where(totals > 0, 0, experts) + (handed[:, None, :] @ claims)[:, 0]


def _standardise(blocks: Floats, inside: np.ndarray) -> tuple[Floats, Floats]:
    """Each expert's series, centred and of length 1 (or 0, if constant), and their means."""
    mask = inside.astype(float)
    # Less its first entry, a constant series is exactly 0.
    centred = (blocks - blocks[..., :1]) * mask
    shift = centred.sum(axis=2, keepdims=True) / mask.sum(axis=2, keepdims=True)
    centred -= shift * mask
    lengths = np.sqrt(np.vecdot(centred, centred))[..., None]
    centred /= np.where(lengths > 0, lengths, 1.0)
    return centred, blocks[..., :1] + shift
