"""The measures that finance readers expect. docs/using/finance.md has the conventions."""

import inspect
import math
from collections.abc import Hashable, Sequence
from contextlib import suppress
from functools import cache
from itertools import pairwise
from numbers import Integral
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from barrons.arrays import Floats, Ints
from barrons.checks import as_floats
from barrons.labels import Labels, asset_labels, index_labels, pairing
from barrons.market import HasRelatives, unwrapped, warn_of_slips

TRADING_DAYS = 252.0
SIMPLEX_TOLERANCE = 1e-6
# A standard deviation of returns below this is rounding error.
NO_VOLATILITY = 1e-14
_NO_LEAD = 1e-9  # nats: the rounding of two equal sums
_EARLIEST_YEAR = 1600  # Whole numbers from here up may be years, or dates written as 20240131.
# Periods a year, by the range of days between neighbouring dates.
SLOWER_THAN_DAILY = {52.0: (4, 10), 12.0: (25, 36), 4.0: (85, 97), 1.0: (358, 373)}


def performance(
    portfolios: ArrayLike,
    relatives: ArrayLike | HasRelatives,
    *,
    periods_per_year: float,
    fees: Sequence[float],
    cash: Hashable | None = None,
) -> dict[str, float]:
    """Measure holding `portfolios[t]` through `relatives[t]` (both T x N), from a wealth of 1.

    Only `wealth_fee_<rate>` bears fees; `cash`, a name or a column of `relatives`, bears none.
    The record ends with the round of ruin, if there is one. A measure that is undefined, such as
    the Sharpe ratio without volatility, is left out.
    """
    if not 0 < periods_per_year < math.inf:
        raise ValueError(
            f"periods_per_year={periods_per_year} must be positive, such as 252 for daily data"
        )
    account = Account(portfolios, relatives, cash)
    growth = account.growth
    with np.errstate(divide="ignore"):
        log_wealth = np.concatenate([[0.0], np.cumsum(np.log(growth))])
    below_peak = log_wealth - np.maximum.accumulate(log_wealth)

    with np.errstate(over="ignore"):
        measures = {
            "wealth": np.exp(log_wealth[-1]),
            "annual_return": np.expm1(log_wealth[-1] * periods_per_year / len(growth)),
        }
        if len(growth) > 1:
            # Scaled, so that the squares of enormous gains do not overflow.
            scale = max(1.0, growth.max())
            deviation = scale * np.std(growth / scale, ddof=1)
            varies = deviation > NO_VOLATILITY * scale
            measures["volatility"] = deviation * math.sqrt(periods_per_year) if varies else 0.0
            if varies:
                measures["sharpe"] = (growth.mean() - 1) / deviation * math.sqrt(periods_per_year)
        measures["max_drawdown"] = abs(np.expm1(below_peak.min()))
        if len(growth) > 1:
            measures["turnover"] = account.turnover
        for rate in fees:
            measures[f"wealth_fee_{rate:g}"] = np.exp(account.log_wealth(rate))
    return {name: float(value) for name, value in measures.items()}


class Account:
    """What a sequence of portfolios earns and trades, and so what it is worth under any fee."""

    def __init__(
        self,
        portfolios: ArrayLike,
        relatives: ArrayLike | HasRelatives,
        cash: Hashable | None = None,
    ) -> None:
        weights, moves = _checked(portfolios, relatives)
        self._charged = np.ones(moves.shape[1])
        if cash is not None:
            self._charged[_column(cash, asset_labels(relatives), moves.shape[1])] = 0.0
        with np.errstate(divide="ignore"):
            self._log_held = float(
                np.logaddexp.reduce(np.log(moves).sum(axis=0)) - math.log(moves.shape[1])
            )
        growth = (weights * moves).sum(axis=1)
        end = len(growth) if growth.all() else int(np.argmin(growth)) + 1
        self.growth, self._weights = growth[:end], weights[:end]
        self._drifted = weights[: end - 1] * moves[: end - 1] / growth[: end - 1, None]

    @property
    def turnover(self) -> float:
        return float(np.abs(self._weights[1:] - self._drifted).sum(axis=1).mean() / 2)

    def log_wealth(self, fee: float) -> float:
        """At the end, if every purchase and sale costs that share of its value."""
        if not 0 <= fee < 1:
            raise ValueError(f"the fee {fee} must lie in [0, 1); write 0.001 for 10 basis points")
        rates = fee * self._charged
        kept = _kept_after_trading(self._drifted, self._weights[1:], rates)
        with np.errstate(divide="ignore"):
            earned = np.log(self.growth).sum() + np.log(kept).sum()
        return float(earned - math.log1p(rates @ self._weights[0]))

    def buy_and_hold(self, fee: float) -> float:
        """The log-wealth of equal purchases that are never sold, under the same fee."""
        return self._log_held - math.log1p(fee * self._charged.mean())

    def break_even_fee(self) -> float:
        """The fee that brings it down to `buy_and_hold`: 0 if it is no better, inf if none does."""
        from scipy.optimize import brentq  # slow to import, and most runs need none

        @cache
        def lead(fee: float) -> float:
            return self.log_wealth(fee) - self.buy_and_hold(fee)

        if not lead(0.0) > _NO_LEAD:
            return 0.0
        for low, high in pairwise((0.0, 0.01, 0.1, 1 - 1e-9)):
            if lead(high) <= 0:
                return float(brentq(lead, low, high, xtol=1e-14, rtol=1e-10))
        return math.inf


def periods_per_year(dates: ArrayLike | None) -> float:
    """Rounds a year by the spacing of `dates`: 252, 365, 52, 12, 4 or 1. Undated rounds get 252."""
    if dates is None or _counts_rounds(np.asarray(dates)):
        return TRADING_DAYS
    days = _days(dates)
    gaps = np.diff(days)
    if len(gaps) > 0 and gaps.min() >= 1:
        # Nine gaps in ten must fit, which leaves room for holidays and the odd closure.
        if np.mean(gaps <= 5) >= 0.9 and (gaps == 1).mean() >= 0.5:
            if (gaps == 1).mean() >= 0.95 and not np.is_busday(days.astype("datetime64[D]")).all():
                return 365.0
            # Any five days of the week: some markets trade from Sunday to Thursday.
            busiest = np.sort(np.bincount(days % 7, minlength=7))[-5:]
            if busiest.sum() >= 0.98 * len(days) and (len(days) < 10 or busiest.min() > 0):
                return TRADING_DAYS
        for periods, (shortest, longest) in SLOWER_THAN_DAILY.items():
            fitting = gaps[(gaps >= shortest) & (gaps <= longest)]
            if (
                len(fitting) >= 0.9 * len(gaps)
                and abs(fitting.mean() * periods / 365.25 - 1) < 0.15
            ):
                return periods
    raise ValueError(
        "the dates are not daily, weekly, monthly, quarterly or yearly in ascending order; "
        "set periods_per_year= to the number of rounds in a year"
    )


def _counts_rounds(labels: np.ndarray) -> bool:
    """As the index does that pandas makes up, even with some of its rows dropped."""
    return labels.dtype.kind in "iu" and len(labels) > 0 and labels[0] < _EARLIEST_YEAR


def _days(dates: Any) -> Ints:
    """Days since 1970; none, if these are not dates."""
    if getattr(dates, "tz", None) is not None:
        dates = dates.tz_localize(None)
    with suppress(TypeError, ValueError):
        if np.asarray(dates).dtype.kind not in "iuf":  # NumPy would take a year for a day.
            return np.asarray(dates, dtype="datetime64[D]").astype(np.int64)
    return np.empty(0, np.int64)


def _kept_after_trading(held: Floats, target: Floats, rates: Floats) -> Floats:
    """Per round, the w that solves w + sum_i rates_i |w target_i - held_i| = 1.

    The left side is convex, increasing and piecewise linear in w. Newton's method from w = 1 thus
    descends to the exact root, crossing at least one of the N kinks in each step but the last.
    """
    kept = np.ones(len(held))
    for _ in range(held.shape[1] + 1):
        signed = np.where(kept[:, None] * target > held, rates, -rates)
        root = (1 + np.vecdot(signed, held)) / (1 + np.vecdot(signed, target))
        if (root >= kept).all():
            break
        kept = np.minimum(kept, root)
    return kept


def _column(cash: Hashable, assets: Labels | None, n_assets: int) -> int:
    names = [] if assets is None else list(assets)
    if not isinstance(cash, bool):
        if cash in names:
            return names.index(cash)
        if isinstance(cash, Integral) and 0 <= int(cash) < n_assets:
            return int(cash)
    raise ValueError(
        f"cash={cash!r} is not among the assets; give its name, or its column counted from 0"
    )


def _checked(portfolios: ArrayLike, relatives: ArrayLike | HasRelatives) -> tuple[Floats, Floats]:
    """Both as arrays, with the rounds in the portfolios' order and the assets in the market's."""
    weights = as_floats("portfolios", portfolios)
    moves = as_floats("price relatives", unwrapped(relatives))
    if weights.ndim != 2 or weights.shape != moves.shape or weights.size == 0:
        raise ValueError(
            f"portfolios {weights.shape} and relatives {moves.shape} must both be T x N; "
            "give the portfolio of every round"
        )
    sides = "of the portfolios and of the relatives"
    if order := pairing(asset_labels(portfolios), asset_labels(relatives), f"the assets {sides}"):
        weights = weights[:, order]
    dates, held_dates = index_labels(relatives), index_labels(portfolios)
    if order := pairing(dates, held_dates, f"the dates {sides}"):
        moves, dates = moves[order], held_dates
    if not (legal := np.isfinite(moves) & (moves >= 0)).all():
        t, i = np.argwhere(~legal)[0]
        raise ValueError(
            f"relatives must be finite and not negative, and none missing, but that of asset "
            f"{i + 1} in round {t + 1} is {moves[t, i]}; give price ratios"
        )
    totals = weights.sum(axis=1)
    sound = (weights >= -SIMPLEX_TOLERANCE).all(axis=1) & (np.abs(totals - 1) <= SIMPLEX_TOLERANCE)
    if not sound.all():
        raise ValueError(
            f"the portfolio of round {np.argmin(sound) + 1} is off the simplex; "
            "give weights that are not negative and sum to 1, with none missing"
        )
    warn_of_slips(moves, dates, stacklevel=_calls_deep() + 2)
    # A solver's -1e-17 must not turn ruin into negative wealth.
    weights = np.maximum(weights, 0.0)
    return weights / weights.sum(axis=1, keepdims=True), moves


def _calls_deep() -> int:
    """How many of this file's calls lie between its caller and the user, the caller included."""
    frame, depth = inspect.currentframe(), -1
    while frame is not None and frame.f_globals is globals():
        frame, depth = frame.f_back, depth + 1
    return depth
