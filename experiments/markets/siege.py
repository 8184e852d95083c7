"""An adaptive market that lets a learner abandon an asset, then pays that asset for a while."""

import math

from barrons.checks import in_range, whole_number
from experiments.markets.adaptive import ambush_threshold
from experiments.markets.campaign import Campaign, Phase


class Siege(Campaign):
    """A campaign of one phase. In a lull the first asset pays 1, and the rest pay `lull`.

    From round `start` on, a weight under `low` sets off a strike: the least-held asset pays 1 and
    the rest pay `strike`, until its weight is `high` or more. By default `low` is the ambush's
    1/(N sqrt T), `high` is `low`, and both payments are the floor.
    """

    def __init__(
        self,
        n_assets: int,
        horizon: int,
        *,
        floor: float = 0.0,
        start: int = 1,
        low: float | None = None,
        high: float | None = None,
        lull: float | None = None,
        strike: float | None = None,
    ) -> None:
        wait = min(whole_number("start", start, 1) - 1, horizon)
        low = ambush_threshold(n_assets, horizon) if low is None else low
        low = in_range("low", low, 1, zero=True)
        high = _at_least("high", high, "low", low, math.inf)
        lull = _at_least("lull", lull, "the floor", floor, 1)
        strike = _at_least("strike", strike, "the floor", floor, 1)
        row = (1.0, *[lull] * (n_assets - 1))
        phases = Phase(wait, row), Phase(horizon - wait, row, False, low, high, strike)
        super().__init__(n_assets, horizon, floor=floor, phases=[p for p in phases if p.rounds])


def _at_least(name: str, value: float | None, limit: str, least: float, most: float) -> float:
    if value is None:
        return least
    if in_range(name, value, most, zero=True) < least:
        raise ValueError(
            f"{name} is {value:g}, which is under {limit}, {least:g}; raise it, or set it to null "
            "to make them equal"
        )
    return value
