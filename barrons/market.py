"""What `play` and `best_crp` take: an array, a data frame, or an object with `.relatives`."""

import math
import warnings
from typing import Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import ArrayLike

from barrons.arrays import Floats
from barrons.checks import as_relatives
from barrons.labels import asset_labels, index_labels, is_market

_SAMPLED_ROUNDS = 128
_LAG = 8  # Over this many rounds a price moves about 2.8 times as far as in one, a relative once.
_LAGGED_MOVE = 1.8
_FAR_FROM_ONE = math.log(2)
_BEYOND_INTEREST = 0.01  # The relatives of a bill are smooth too.
_JUMP = math.log(1.5)
_SHARE_OF_JUMPS = 0.005  # at most, among a price's moves
_WANDERING_SPREAD = 1.4  # Independent draws about a level give 1, and a random walk 2.8.


class HasRelatives(Protocol):
    """Such as `read_market` returns. Its `assets` and `dates` are used, if it has them."""

    @property
    def relatives(self) -> ArrayLike: ...


class Market(NamedTuple):
    rows: Floats
    assets: Any  # labels as they came, or None
    dates: Any


def as_market(given: ArrayLike | HasRelatives) -> Market:
    """Check the relatives, and warn the caller's caller of what is legal but seldom meant."""
    rows = as_relatives(unwrapped(given))
    assets, dates = asset_labels(given), index_labels(given)
    for name, labels, count in (("assets", assets, rows.shape[1]), ("dates", dates, len(rows))):
        if labels is not None and len(labels) != count:
            raise ValueError(
                f"{len(labels)} {name} do not fit relatives of shape {rows.shape}; give a date "
                "per row and an asset per column"
            )
    warn_of_slips(rows, dates, stacklevel=4)
    return Market(rows, assets, dates)


def warn_of_slips(rows: Floats, dates: Any, stacklevel: int) -> None:
    """Prices for relatives, and dates in reverse. `stacklevel` counts from this function."""
    if look_like_prices(rows):
        warnings.warn(
            "these values look like prices, not price relatives; if so, pass each row over the "
            "one before it: (prices / prices.shift()).iloc[1:], or prices[1:] / prices[:-1] for "
            "an array",
            stacklevel=stacklevel,
        )
    dated = getattr(getattr(dates, "dtype", None), "kind", None) == "M"
    falling = dated and getattr(dates, "is_monotonic_decreasing", False)
    if falling and not dates.is_monotonic_increasing:
        warnings.warn(
            "the dates run from newest to oldest, and rounds are played in the order given; call "
            ".sort_index() on the prices before taking their ratios",
            stacklevel=stacklevel,
        )


def unwrapped(given: Any) -> ArrayLike:
    return given.relatives if is_market(given) else given


def look_like_prices(rows: Floats) -> bool:
    """A price stays near its last value, and a relative near 1.

    Of the columns that are nearer to their last value, one sign of prices is to be far from 1,
    and another to wander further in several rounds than in one. Both signs in one column count,
    or either in most. Quantiles keep a crash, a split or a change of regime from deciding.
    """
    lag = _LAG if len(rows) >= 2 * _LAG else 1
    if len(rows) <= lag:
        return False
    starts = np.arange(0, len(rows) - lag, math.ceil(len(rows) / _SAMPLED_ROUNDS))
    sample = rows[starts + np.array([[0], [1], [lag]])]
    # Scaled, as an adversary's rows are. One row settles most markets, at a hundredth of the cost.
    if sample[0, 0].max() == 1 and (sample.max(axis=2) == 1).all():
        return False
    sample[sample == 0] = 1.0
    level, step = _distance(sample[0], 1.0, 0.5), _distance(sample[0], sample[1], 0.75)
    moving = step > 0
    if not (sticky := moving & (level > 2 * step) & (level > _BEYOND_INTEREST)).any():
        return False
    far = sticky & (level > _FAR_FROM_ONE)
    wandering = sticky & (_distance(sample[0], sample[2], 0.75) > _LAGGED_MOVE * step)
    steady = far & (step < _FAR_FROM_ONE)  # Wild draws about a low level are no price.
    suspect = (far & wandering).any() or 2 * (steady | wandering).sum() > moving.sum()
    return bool(suspect) and not _look_like_probabilities(rows, lag)


def _distance(first: Floats, second: Floats | float, quantile: float) -> Floats:
    """That quantile of each column's |ln(first/second)|, with one logarithm a column."""
    shares = np.minimum(first, second) / np.maximum(first, second)
    place = len(first) - 1 - int(quantile * len(first))
    return -np.log(np.maximum(np.partition(shares, place, axis=0)[place], math.ulp(0.0)))


def _look_like_probabilities(rows: Floats, lag: int) -> bool:
    """What predictors gave to the outcomes is far from 1 too, but never above it.

    Unlike a low price, it touches 0, or jumps with the outcome, or hovers about one level.
    """
    if rows.max() > 1:
        return False
    if rows.min() == 0:
        return True
    logs = np.log(rows)
    steps, lagged_steps = (np.abs(logs[gap:] - logs[:-gap]) for gap in (1, lag))
    if (steps > _JUMP).mean() > _SHARE_OF_JUMPS:
        return True
    return lag > 1 and lagged_steps.mean() < _WANDERING_SPREAD * steps.mean()
