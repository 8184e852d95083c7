"""Whether fresh outcomes agree with a stored run's numbers."""

import itertools
import json
import math
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd

from experiments.results.reader import IDENTITY, Results
from experiments.sweep.cell import Cell, Outcome

Row = dict[str, Any]

# Another instruction set moves a value by about 1e-13; 1% of the paper's eta, by about 1e-6.
TOLERANCE = 1e-9
ROUNDING_PER_ROUND = 1e-14  # Regret is a small difference of two sums of T terms.
CONIC_TOLERANCE = 1e-4  # An interior-point method stops well short of rounding error.
SAMPLER_NATS = 1.0  # One rounding can flip a Metropolis step, and the rest is another sample.
_TABLE_TOLERANCE = 1e-5  # A curve's regrets are certified more loosely than the last one.
_MARKET_COLUMNS = ["found", "settings", "games"]
_NOT_RESULTS = ("summary", "timings", "diagnostics")  # The last counts steps, which rounding moves.


def agreement_line(old: Results, cells: Sequence[Cell], outcomes: Sequence[Outcome]) -> str:
    """One sentence on how a whole run compares with a stored one."""
    rows: list[Any] = old.summary[old.summary["status"] != "skipped"].to_dict("records")
    stored = {tuple(row[column] for column in IDENTITY): row for row in rows}
    run = {
        tuple(cell.identity.values()): (cell, new)
        for cell, new in zip(cells, outcomes, strict=True)
        if new.status != "skipped"
    }
    pairs = [(cell, stored[key], new) for key, (cell, new) in run.items() if key in stored]
    if not pairs:
        return "No cell is shared with the stored run."
    differing = [cell for cell, row, new in pairs if any(differences(cell, row, new))]
    verdict = f"DIFFERS in {len(differing):,} of" if differing else "Agrees in all"
    text = f"{verdict} {len(pairs):,} cells shared with the stored run: "
    steady = [pair for pair in pairs if pair[0].leeway < math.inf]
    cell, row, new = max(steady or pairs, key=lambda pair: _change(*pair[1:]))
    if change := _change(row, new):
        text += (
            f"the largest relative change in a regret is {change:.1e}, for {cell.algorithm.name} "
            f"on {cell.market.name} at N={cell.n_assets}, T={cell.horizon}"
        )
    else:
        text += "every regret is the same to the last digit"
    if chaotic := len(pairs) - len(steady):
        text += f"; rounding moves the numbers of {chaotic:,} chaotic games, which are not compared"
    added, dropped = len(run) - len(pairs), len(stored) - len(pairs)
    return text + (f" ({added:,} cells are new, {dropped:,} gone)." if added or dropped else ".")


def departure(
    old: Results, new: Results, cells: Sequence[Cell], outcomes: Sequence[Outcome]
) -> str:
    """The first thing in a fresh run that the stored one does not hold, up to rounding; or ""."""
    if json.loads(json.dumps(new.config)) != old.config:
        return "its settings or labels differ"
    if new.manifest["data"] != old.manifest.get("data"):
        return "its data differ"
    rows: list[Any] = old.summary.to_dict("records")
    stored = {tuple(row[column] for column in IDENTITY): row for row in rows}
    identities = [tuple(cell.identity.values()) for cell in cells]
    if stored.keys() != set(identities):
        return "it has other cells"
    for identity, cell, outcome in zip(identities, cells, outcomes, strict=True):
        if any(differences(cell, stored[identity], outcome)):
            return "its numbers differ"
    unsteady = [cell.random_learner or cell.leeway == math.inf for cell in cells]
    sampled = set(itertools.compress(identities, unsteady))
    for name in sorted({*old.tables, *new.tables} - {*_NOT_RESULTS}):
        if name not in old.tables or name not in new.tables:
            return "it has other tables"
        # Rounding may move such a cell's numbers, but a new market is a new result.
        played = [run[name].filter(_MARKET_COLUMNS) for run in (old, new)]
        if not (
            _same_table(*(_without(r[name], sampled) for r in (old, new))) and _same_table(*played)
        ):
            return f"its table {name} differs"
    return ""


def differences(cell: Cell, row: Row, outcome: Outcome) -> Iterator[str]:
    """Where a fresh outcome departs from a stored row of summary.csv by more than rounding."""
    if outcome.status != row["status"]:
        yield f"was {row['status']}, is now {outcome.status} {outcome.reason}".rstrip()
        return
    stored = {
        name: value
        for name, value in row.items()
        if name not in (*IDENTITY, "status", "reason") and not math.isnan(value)
    }
    if stored.keys() != outcome.summary.keys():
        yield f"had the values {sorted(stored)}, now has {sorted(outcome.summary)}"
        return
    for name, then in stored.items():
        now = outcome.summary[name]
        if name == "gap" or now == then or (cell.random_learner and name != "regret"):
            continue
        allowed = (TOLERANCE if cell.solver == "newton" else CONIC_TOLERANCE) * max(1, abs(then))
        allowed += ROUNDING_PER_ROUND * cell.horizon + cell.leeway * max(1, abs(then))
        if name == "regret":  # The stored comparator is certified only to within its gap.
            allowed += stored.get("gap", 0.0) + SAMPLER_NATS * cell.random_learner
        if math.isinf(then) or not abs(now - then) <= allowed:
            yield f"{name} was {then!r}, is now {now!r}"


def _without(table: pd.DataFrame, identities: set[tuple[Any, ...]]) -> pd.DataFrame:
    return table[~pd.MultiIndex.from_frame(table[IDENTITY]).isin(identities)]


def _same_table(old: pd.DataFrame, new: pd.DataFrame) -> bool:
    if set(old) != set(new) or len(old) != len(new):
        return False
    for column in old:
        pair: Any = old[column], new[column]
        unequal = np.not_equal(*(values.to_numpy(object, na_value=None) for values in pair))
        pair = pair[0][unequal], pair[1][unequal]  # The rest is slow, and most need none of it.
        then, now = (pd.to_numeric(values, errors="coerce").to_numpy(float) for values in pair)
        rest = ~np.isclose(now, then, rtol=_TABLE_TOLERANCE, atol=_TABLE_TOLERANCE)
        was, reads = (["" if pd.isna(v) else str(v) for v in values[rest]] for values in pair)
        if was != reads:
            return False
    return True


def _change(row: Row, outcome: Outcome) -> float:
    """In units of the stored regret, or of one nat if that is more."""
    then, now = row["regret"], outcome.summary.get("regret", math.nan)
    if then == now or (math.isnan(then) and math.isnan(now)):
        return 0.0
    return abs(now - then) / max(1, abs(then)) if math.isfinite(now - then) else math.inf
