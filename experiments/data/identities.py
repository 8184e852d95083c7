"""Columns whose values determine each other are unlikely to be separate assets."""

from collections.abc import Iterator
from itertools import combinations, permutations, product

import numpy as np
import pandas as pd

from barrons.arrays import Floats
from experiments.data.advice import Refusal
from experiments.data.contradictions import SMALLEST_SPLIT
from experiments.data.options import Notes, listed

MOST_COLUMNS = 30
ROWS_SAMPLED = 200
ROUNDING = 0.005
WIDEST_BAR = 1.15


def without_companions(
    source: str, prices: pd.DataFrame, priced: set[str], notes: Notes
) -> tuple[pd.DataFrame, dict[str, pd.DataFrame]]:
    """The assets, and the columns bound to one that is named as a price (`priced`), as that."""
    logs = np.log(prices.dropna().to_numpy()) if prices.shape[1] <= MOST_COLUMNS else np.empty(0)
    if len(logs) < 3:
        return prices, {}
    owners: dict[str, str] = {}
    for candidates, other, is_sure in [*_products(logs[:ROWS_SAMPLED]), *_adjustments(logs)]:
        names = list(prices.columns[[*candidates, other]])
        if len(price := priced.intersection(names[:-1])) == 1:
            owners |= {name: min(price) for name in names if name not in price}
            continue
        problem = f"{listed(names)} determine each other, as one asset's fields would"
        if is_sure and not owners.keys() & names:
            rest = [name for name in prices if name not in names]
            choices = [*([name, *rest] for name in names), list(prices)]
            raise Refusal(f"{source}: {problem}", "keep only prices", assets=choices, field=names)
        notes.assumptions.append(f"{problem} (if so, list the true assets with assets=)")
    if owners:
        notes.assumptions.append(f"left out {listed([*owners])}, as tied to a price's values")
    bound = {name: prices[name].to_frame(owner) for name, owner in owners.items()}
    return prices.drop(columns=list(owners)), bound


def _products(logs: Floats) -> Iterator[tuple[list[int], int, bool]]:
    """Two columns and their product, in any power of ten. Sure if one counts: rates cross too."""
    moves = np.diff(logs, axis=0)
    is_whole = (np.abs(np.exp(logs) - np.exp(logs).round()) < 1e-4).all(axis=0)
    counts = (is_whole & (logs[0] > np.log(1e4))) | ((moves == 0).mean(axis=0) > 0.3)
    for a, b in combinations(range(logs.shape[1]), 2):
        rest = logs - logs[:, [a]] - logs[:, [b]]
        rest -= np.log(10) * np.round(rest[0] / np.log(10))
        for c in {*np.flatnonzero(np.abs(rest).mean(axis=0) < ROUNDING)} - {a, b}:
            is_exact = np.abs(np.diff(rest[:, c])).sum() < np.abs(moves[:, c]).sum() / 4
            # Beside cash at 1 or 100, an asset's twin is such a product too.
            if is_exact and not any(np.ptp(logs[:, f]) == 0 and logs[0, f] < 5 for f in (a, b)):
                yield [a, b], c, counts[a] or counts[b]


def _adjustments(logs: Floats) -> Iterator[tuple[list[int], int, bool]]:
    """A column that stands still, or keeps step with another, except to undo that one's jump."""
    moves = np.diff(logs, axis=0)
    head = moves[:ROWS_SAMPLED]
    for (raw, other), share in product(permutations(range(logs.shape[1]), 2), (0, 1)):
        if (np.abs(head[:, other] - share * head[:, raw]) < np.abs(head[:, raw]) / 10).mean() > 0.6:
            steps = np.abs(moves[:, other] - share * moves[:, raw])
            step, jump = steps.max(), abs(moves[steps.argmax(), raw])
            if step > np.log(SMALLEST_SPLIT) and abs(jump - step) < step / 2:
                yield [raw], other, False


def refuse_bars(source: str, prices: pd.DataFrame) -> None:
    """Know one asset's open, high, low and close by their values, whatever they are called."""
    values = prices.to_numpy()[:500]
    if len(values) < 5 or prices.shape[1] > 12:
        return
    for high, low in permutations(range(prices.shape[1]), 2):
        ceiling, floor = values[:, [high]], values[:, [low]]
        inside = ((floor <= values) & (values <= ceiling)).mean(axis=0) > 0.95
        inside[[high, low]] = False
        if inside.sum() < 2 or np.median(ceiling / floor) > WIDEST_BAR:
            continue
        # Close less open changes sign on about half of the days; two assets seldom cross.
        first, second = values[:, inside].T[:2]
        if (np.diff(first > second)).mean() > 0.25:
            pair = f"{prices.columns[high]!r} and {prices.columns[low]!r}"
            problem = f"{source}: {pair} look like one asset's high and low"
            closes = [[name] for name in prices.columns[inside]]
            raise Refusal(problem, "keep only closing prices", assets=[*closes, list(prices)])
