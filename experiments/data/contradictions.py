"""Hold prices against the unused columns, which may state or adjust the same moves."""

import re
from collections.abc import Callable, Iterable

import numpy as np
import pandas as pd

from barrons.arrays import Floats
from experiments.data.advice import Refusal
from experiments.data.gaps import row_label
from experiments.data.options import Notes, Options
from experiments.data.vocabulary import MOVE_FIELDS, PREVIOUS_FIELDS, RETURN_FIELDS, key

# How a number x beside the price p may state the round's relative. Names do not tell the unit.
Reading = Callable[[Floats, Floats], Floats]
KINDS: dict[str, Reading] = {
    "returns": lambda x, p: 1 + x,
    "percent": lambda x, p: 1 + x / 100,
    "log": lambda x, p: np.exp(x),
    "relatives": lambda x, p: x,
}
CHANGE: dict[str, Reading] = {"change": lambda x, p: p / (p - x)}
PREVIOUS: dict[str, Reading] = {"previous": lambda x, p: p / x}
# Or x adjusts the prices: it is the adjusted price, a running factor, or the ratio of a split.
ADJUSTMENTS: dict[str, Reading] = {
    "level": lambda x, p: _moves(x),
    "multiplier": lambda x, p: _moves(p * x),
    "divisor": lambda x, p: _moves(p / x),
    "split": lambda x, p: _moves(p) * np.where(x > 0, x, 1),
    "inverse split": lambda x, p: _moves(p) / np.where(x > 0, x, 1),
}
ADJUSTING_NAME = re.compile(r"(?<!un)(?<!non)adj|a[jg]ust|bereinigt|复权|調整|调整")
NEGLIGIBLE = 5e-4
SMALLEST_SPLIT = 1.195  # 6-for-5, rounded
ROWS_TO_JUDGE_DIGITS = 20


class Comparison:
    """The relatives that prices give and that a field states, and what rounding can explain."""

    def __init__(self, prices: Floats, numbers: Floats, unit: str, reading: Reading) -> None:
        moves, stated = _moves(prices), reading(numbers, prices)
        self.slack = NEGLIGIBLE + moves * _rounding(prices) * (1 + moves) / prices
        if unit == "level":
            self.slack += stated * _rounding(numbers) * (1 + stated) / numbers
        elif unit not in ADJUSTMENTS:  # Factors are round by nature.
            self.slack += np.abs(reading(numbers + _rounding(numbers), prices) - stated)
        self.unit, self.moves = unit, moves
        self.stated = np.where((stated > 0) & (stated < np.inf), stated, np.nan)
        self.errors = np.abs(self.stated - moves)
        self.large = np.abs(np.log(self.stated / moves)) >= np.log(SMALLEST_SPLIT)

    def calmer(self, times: float = 1) -> np.ndarray:
        return times * np.abs(np.log(self.stated)) < np.abs(np.log(self.moves))

    def follows(self, within: float = 0.1) -> bool:
        """Whether half of the moves that rounding does not hide are matched, to this share."""
        sizes = np.abs(self.moves - 1)
        telling = (sizes > 2 * self.slack) & ~np.isnan(self.stated)
        close = self.errors <= self.slack + within * sizes
        return bool(telling.any() and close[telling].mean() >= 0.5)


# The cells in dispute, those of them to adjust, and those for which to refuse the table.
Verdict = tuple[Comparison, np.ndarray, np.ndarray, np.ndarray]


def reconciled(
    source: str,
    prices: pd.DataFrame,
    price_name: str,
    beside: Iterable[tuple[str, pd.DataFrame]],
    options: Options,
    notes: Notes,
) -> pd.DataFrame:
    """The prices, each move adjusted by the first column that disputes it. `field=` keeps them."""
    corrections, settled = np.ones(prices.shape), np.zeros(prices.shape, dtype=bool)
    kept = f"field={price_name!r} to take the prices as they are"
    for name, numbers in beside:
        numbers = numbers.reindex(columns=prices.columns)
        with np.errstate(all="ignore"):
            verdict = _judge(prices.to_numpy(), name, numbers.to_numpy())
        if verdict is None:
            continue
        found, disputed, adjustable, fatal = verdict
        adjustable = adjustable & ~settled & (options.field is None)
        if options.field is None and (fatal & ~settled).any():
            kinds = [found.unit] if found.follows() else KINDS
            raise Refusal(
                f"{source}: the return by {name!r} contradicts {price_name!r} "
                f"{_where(prices, fatal & ~settled, found)}, and no split or dividend explains it",
                "correct one of them",
                *({"field": name, "kind": kind} for kind in kinds),
                {"field": price_name},
            )
        if (left := disputed & ~adjustable & ~settled).any():
            notes.assumptions.append(
                f"kept the prices, though the return by {name!r} contradicts them "
                f"{_where(prices, left, found)} (a split, a dividend or a missing row?)"
            )
        if adjustable.any():
            notes.assumptions.append(
                f"took the return by {name!r} where it contradicts the prices, "
                f"{_where(prices, adjustable, found)} (a split or a dividend? or pass {kept})"
            )
        corrections[adjustable] = found.stated[adjustable] / found.moves[adjustable]
        settled |= np.isfinite(found.stated) if key(name) in RETURN_FIELDS else adjustable
    return prices * corrections.cumprod(axis=0) if settled.any() else prices


def _moves(values: Floats) -> Floats:
    return values / pd.DataFrame(values).ffill().shift().to_numpy()


def _rounding(values: Floats) -> Floats:
    """Half a unit of each column's last digit. A few round numbers may be round by chance."""
    half = np.zeros(values.shape[1])
    for digits in range(6, -1 if len(values) >= ROWS_TO_JUDGE_DIGITS else 1, -1):
        is_round = ~(np.abs(values - values.round(digits)) > 2e-7 * np.abs(values)).any(axis=0)
        half[is_round] = 0.5 / 10**digits
    return half


def _judge(prices: Floats, name: str, numbers: Floats) -> Verdict | None:
    """Read a column as an adjustment, or else in the unit that brings it closest to the prices."""
    for unit in ADJUSTMENTS if key(name) not in RETURN_FIELDS + PREVIOUS_FIELDS else ():
        if verdict := _adjustment(prices, name, numbers, unit):
            return verdict
    is_return = key(name) in RETURN_FIELDS
    units = PREVIOUS if key(name) in PREVIOUS_FIELDS else KINDS if is_return else KINDS | CHANGE
    readings = (Comparison(prices, numbers, unit, reading) for unit, reading in units.items())
    found = min(readings, key=lambda found: np.fmin(found.errors, 0.1).sum())
    fits = found.follows()
    if not (fits or is_return):
        return None
    disputed, large = found.errors > found.slack, found.large
    # A small difference means little after a gap, or in an unknown field that seldom agrees.
    trusted = key(name) in MOVE_FIELDS or found.follows(within=0)
    disputed &= large | (trusted & np.isfinite(np.roll(prices, 1, axis=0)))
    # Adjusting for a split calms the move. A dividend can only add to it.
    splits = disputed & large & found.calmer()
    dividends = disputed & ~large & (found.stated > found.moves)
    unexplained = disputed & ~splits & ~dividends if fits else disputed
    # Changes that stray a little either way come of rows left out, and the prices stand.
    adjustable = splits if unexplained.any() else disputed
    return found, disputed, adjustable, unexplained & (large | is_return)


def _adjustment(prices: Floats, name: str, numbers: Floats, unit: str) -> Verdict | None:
    """An adjustment leaves most moves alone, undoes most jumps that it meets, and adds dividends.

    So may a count of shares or a market value. Hence only a name, or a factor that starts or ends
    at 1, makes small steps dividends.
    """
    found = Comparison(prices, numbers, unit, ADJUSTMENTS[unit])
    disputed = found.errors > found.slack
    large, small = disputed & found.large, disputed & ~found.large
    gains = small & (found.stated > found.moves)
    gains &= gains.sum() >= 0.9 * small.sum()
    factors = pd.DataFrame(numbers / prices if unit == "level" else numbers)
    ends = np.array([factors.bfill().iloc[0], factors.ffill().iloc[-1]])
    named = bool(ADJUSTING_NAME.search(name.casefold()))
    trusted = (named | (np.abs(ends - 1) < NEGLIGIBLE).any(axis=0)) & ("split" not in unit)
    # Monthly rows may each hold a dividend.
    if not (found.follows(within=0) or (named and gains.sum() > 5)):
        return None
    is_sure = named and unit == "level"
    if not is_sure and large.any() and found.calmer(2)[large].mean() <= 0.5:
        return None
    gains &= found.calmer(2) if "split" in unit else trusted | (ends[0] < 1000)
    adjustable = (large & (found.calmer() | is_sure)) | (gains & trusted)
    return (found, large | gains, adjustable, large & False) if (large | gains).any() else None


def _where(prices: pd.DataFrame, cells: np.ndarray, found: Comparison) -> str:
    row, column = np.unravel_index(np.where(cells, found.errors, -1).argmax(), cells.shape)
    place = f"{prices.columns[int(column)]} at {row_label(prices, int(row))}"
    return (
        f"{cells.sum()} time(s), worst for {place}: "
        f"{found.stated[row, column] - 1:+.2%} against {found.moves[row, column] - 1:+.2%}"
    )
