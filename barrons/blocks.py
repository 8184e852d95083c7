"""A block of rounds, for any learner: in one compiled call if it has one, or round by round."""

import math
from typing import Protocol

from numpy.typing import ArrayLike

from barrons.adversary import Adversary
from barrons.arrays import Floats
from barrons.checks import as_portfolio, as_round
from barrons.learner import CompiledLearner, Learner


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
    n_assets = rows.shape[1]
    for t in range(len(rows)):
        name = f"the portfolio in round {first_round + t}"
        portfolios[t] = as_portfolio(name, learner.portfolio, n_assets)
        if market is not None:
            rows[t] = as_round(market.respond(portfolios[t].copy()), n_assets, first_round + t)
        if compiled:
            assert isinstance(learner, CompiledLearner)
            learner.advance(rows[t : t + 1], portfolios[t : t + 1], log_payoffs[t : t + 1])
            continue
        payoff = portfolios[t] @ (rows[t] / rows[t].max())
        log_payoffs[t] = math.log(payoff) if payoff > 0 else -math.inf
        if payoff > 0:
            learner.update(rows[t].copy())
