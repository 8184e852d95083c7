"""A block of rounds, for any learner: in one compiled call if it has one, or round by round."""

import math
from typing import Any, Protocol

import numpy as np
from numpy.typing import ArrayLike

from barrons.adversary import Adversary
from barrons.arrays import Floats
from barrons.checks import SIMPLEX_TOLERANCE, as_portfolio, as_round
from barrons.jit import kernel
from barrons.learner import CompiledLearner, Learner
from barrons.linalg import largest

_DOUBLE = np.dtype(np.float64)
_SURE = SIMPLEX_TOLERANCE / 2  # to pass in whatever order the weights are added


class Responder(Protocol):
    """An adaptive market."""

    def respond(self, portfolio: Floats) -> ArrayLike:
        """The price relatives of the coming round."""


def play_block(
    learner: Learner,
    rows: Floats,
    portfolios: Floats,
    log_payoffs: Floats,
    first_round: int,
    market: Responder | None = None,
) -> None:
    """Play checked `rows`, or let an adaptive `market` write them; fill the other two arrays.

    `log_payoffs` are taken on rows scaled to a maximum of 1.
    """
    # A subclass that overrides the protocol must be played through it.
    compiled = (
        isinstance(learner, CompiledLearner)
        and type(learner).update is CompiledLearner.update
        and type(learner).portfolio is CompiledLearner.portfolio
    )
    if compiled and (market is None or isinstance(market, Adversary)):
        assert isinstance(learner, CompiledLearner)
        learner.advance(rows, portfolios, log_payoffs, market)
        return
    # NumPy's checks cost several times a simple learner's round, so they see only what a kernel
    # could not pass. They alone refuse, and word the error.
    for t, (portfolio, row) in enumerate(zip(portfolios, rows, strict=True)):
        weights = learner.portfolio
        if not (_copied(weights, portfolio) and abs(_sum_of_nonnegative(portfolio) - 1) < _SURE):
            name = f"the portfolio in round {first_round + t}"
            portfolio[:] = as_portfolio(name, weights, len(row))
        if market is not None:
            relatives = market.respond(portfolio.copy())
            if not (_copied(relatives, row) and 0 < _sum_of_nonnegative(row) < math.inf):
                row[:] = as_round(relatives, len(row), first_round + t)
        if compiled:
            assert isinstance(learner, CompiledLearner)
            learner.advance(rows[t : t + 1], portfolios[t : t + 1], log_payoffs[t : t + 1])
            continue
        log_payoffs[t] = log_payoff = _log_payoff(portfolio, row)
        if log_payoff > -math.inf:
            learner.update(row.copy())


def _copied(values: Any, target: Floats) -> bool:
    """Fill `target`, if `values` is a bare array of doubles of its shape."""
    if type(values) is np.ndarray and values.dtype is _DOUBLE and values.shape == target.shape:
        target[...] = values
        return True
    return False


@kernel
def _sum_of_nonnegative(values: Floats) -> float:
    """inf if one is negative or NaN."""
    total = 0.0
    for i in range(len(values)):
        total += values[i] if values[i] >= 0 else math.inf
    return total


@kernel
def _log_payoff(portfolio: Floats, row: Floats) -> float:
    top, payoff = largest(row), 0.0
    for i in range(len(row)):
        payoff += portfolio[i] * (row[i] / top)
    return math.log(payoff) if payoff > 0 else -math.inf
