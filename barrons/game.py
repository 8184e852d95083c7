"""The game: a learner commits to a portfolio, then sees the round's price relatives."""

import inspect
import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from barrons.arrays import Floats
from barrons.base import BaseLearner
from barrons.blocks import play_block
from barrons.checks import as_relatives
from barrons.hindsight import BestCRP, best_crp_of
from barrons.learner import Learner
from barrons.market import HasRelatives, Market, as_market
from barrons.rebalancing import compound, drift

if TYPE_CHECKING:
    import pandas as pd

BLOCK = 8192  # rounds a compiled call; Ctrl-C is heard between calls


@dataclass(frozen=True)
class Run:
    """What a learner did on a market. Row t of `portfolios` was chosen before row t was seen."""

    relatives: Floats = field(repr=False)
    portfolios: Floats = field(repr=False)
    log_wealth: float
    solver: str = "newton"
    rebalance_every: int = 1
    assets: Any = field(default=None, repr=False)
    dates: Any = field(default=None, repr=False)
    # Each round's, as the learner reckoned it: it may remember weights too small for a double.
    _log_growth: Floats | None = field(default=None, repr=False)

    @cached_property
    def best(self) -> BestCRP:
        """The best CRP among those that rebalance as often as the learner."""
        return best_crp_of(
            compound(as_relatives(self.relatives), self.rebalance_every), self.solver
        )

    @property
    def regret(self) -> float:
        """The best CRP's log-wealth less the learner's; inf after ruin."""
        return self.best.log_wealth - self.log_wealth

    @property
    def weights(self) -> "pd.DataFrame":
        """`portfolios` with the market's labels: the weights going into the round of each date."""
        import pandas as pd

        return pd.DataFrame(self.portfolios, index=self.dates, columns=self.assets, copy=True)

    @property
    def log_wealths(self) -> Floats:
        """The logarithm of the wealth at the end of each round."""
        if self._log_growth is not None:
            return np.cumsum(self._log_growth)
        with np.errstate(divide="ignore", over="ignore"):
            return np.cumsum(np.log((self.portfolios * self.relatives).sum(axis=1)))

    @property
    def wealth(self) -> "pd.Series[float]":
        """The wealth at the end of each round, from 1 and without fees."""
        import pandas as pd

        with np.errstate(over="ignore"):
            return pd.Series(np.exp(self.log_wealths), index=self.dates, name="wealth")


def play(
    learner: Learner | Callable[..., Learner],
    relatives: ArrayLike | HasRelatives,
    *,
    rebalance_every: int = 1,
    **settings: Any,
) -> Run:
    """Play every row of a T x N array, data frame or market of price relatives.

    A learner's class is built at the size of the game, with `settings`. With `rebalance_every=k`
    the learner meets each k rounds compounded into one, and its holdings drift within them.
    """
    market = as_market(relatives)
    horizon, n_assets = compound(market.rows, rebalance_every).shape
    return play_market(built(learner, horizon, n_assets, settings), market, rebalance_every)


def play_market(
    player: Learner,
    market: Market,
    rebalance_every: int,
    block_size: int = BLOCK,
    after_block: Callable[[int], object] = lambda rounds: None,
) -> Run:
    """`play`, for a built learner and a checked market."""
    given, assets, dates = market.rows.copy(), market.assets, market.dates
    rows = compound(given, rebalance_every)
    if (n_assets := np.size(player.portfolio)) != rows.shape[1]:
        as_relatives(rows, n_assets)  # raises
    order = None
    if isinstance(player, BaseLearner):
        player.require_rounds(len(rows))
        order = player.match_assets(assets)
    if order is not None:
        rows = rows.take(order, axis=1)

    portfolios, log_payoffs = np.empty_like(rows), np.empty(len(rows))
    for start in range(0, len(rows), block_size):
        block = slice(start, start + block_size)
        play_block(player, rows[block], portfolios[block], log_payoffs[block], start + 1)
        after_block(len(rows[block]))
    log_scales = np.log(rows.max(axis=1))
    try:
        log_wealth = math.fsum(log_payoffs.data) + math.fsum(log_scales.data)
    except OverflowError:
        log_wealth = -math.inf

    if order is not None:
        portfolios = portfolios.take(np.argsort(order), axis=1)
    every = int(rebalance_every)
    held, log_growth = drift(portfolios, given, every), log_payoffs + log_scales
    solver = getattr(player, "solver", "newton")
    return Run(
        given, held, log_wealth, solver, every, assets, dates, log_growth if every == 1 else None
    )


def built(learner: Any, horizon: int, n_assets: int, settings: dict[str, Any]) -> Learner:
    """A learner as it is; or the one that a class or a function makes for this size."""
    if not (isinstance(learner, type) or (callable(learner) and not hasattr(learner, "update"))):
        if settings:
            raise ValueError(
                f"the learner is built already, so {', '.join(settings)} cannot be set; pass its "
                "class to play(), or the settings to the class"
            )
        return learner
    parameters = inspect.signature(learner).parameters
    sizes = {"n_assets": n_assets, "horizon": horizon}
    # As in a sweep, a learner need name only the sizes that it uses.
    if parameters and "n_assets" not in parameters:
        return learner(n_assets, horizon, **settings)
    return learner(**{**{name: sizes[name] for name in sizes if name in parameters}, **settings})
