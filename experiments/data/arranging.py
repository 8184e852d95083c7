"""From a table's rows to a row per date and a column per asset."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from barrons.arrays import Floats
from experiments.data.advice import Refusal
from experiments.data.date_cells import is_daily, parse_dates
from experiments.data.layout import Layout
from experiments.data.options import Notes, Options, listed
from experiments.data.table import TEXT, Table, check_cells


def arrangement(
    table: Table, layout: Layout, values: Floats, options: Options, notes: Notes
) -> Callable[[Floats], pd.DataFrame]:
    """Puts numbers that have the table's rows under the ascending dates, or the line numbers."""
    names = list(layout.assets)
    if layout.date is None:
        lines = pd.Index(table.row_numbers, name=table.row_word)
        return lambda numbers: pd.DataFrame(numbers, lines, names, copy=False)
    cells = table.columns[layout.date]
    if layout.time is not None:
        times = table.columns[layout.time].astype(TEXT).str.strip()
        times = times.str.replace(r"^(\d\d)(\d\d)(\d\d)$", r"\1:\2:\3", regex=True)
        cells = cells.astype(TEXT) + " " + times
    stamps = parse_dates(table, layout.date, cells, options.date_format, notes)
    dates = stamps.normalize() if is_daily(stamps) else stamps
    codes = np.zeros(len(dates), dtype=int)
    if layout.ticker is not None:
        codes, names = ticker_of_rows(table, layout.ticker)
        if twins := list(pd.Index(names)[pd.Index(names).str.casefold().duplicated(keep=False)]):
            raise Refusal(
                f"{table.source}: {listed(twins)} differ only in case", "spell them alike"
            )
    slots = pd.factorize(dates)[0] * len(names) + codes
    rows = _distinct_rows(table, layout.date, slots, values)
    if len(rows) < len(dates):
        notes.facts.append(f"left out {len(dates) - len(rows)} exact duplicate row(s)")
    if layout.ticker is None and not dates[rows].is_monotonic_increasing:
        is_reversed = dates[rows].is_monotonic_decreasing
        (notes.facts if is_reversed else notes.assumptions).append("sorted the rows by date")
    places, index = pd.factorize(stamps[rows], sort=True)
    check_cells(table.source, len(index), len(names))
    kept = slice(None) if len(rows) == len(dates) else rows  # A slice spares a large table a copy.

    def spread(numbers: Floats) -> pd.DataFrame:
        wide = np.full((len(index), len(names) // numbers.shape[1], numbers.shape[1]), np.nan)
        wide[places, codes[rows]] = numbers[kept]
        return pd.DataFrame(wide.reshape(len(index), -1), index, names, copy=False)

    return spread


def ticker_of_rows(table: Table, column: int) -> tuple[np.ndarray, list[str]]:
    """Each row's position among the sorted tickers, and those."""
    cells = table.columns[column].astype(TEXT).fillna("").str.strip()
    if (cells == "").any():
        raise Refusal(f"{table.cell(int((cells == '').argmax()), column)} is no ticker", "add one")
    codes, spellings = pd.factorize(cells)
    # A column of ids that has passed through floats spells 7 as 7.0.
    spellings = spellings.str.normalize("NFKC").str.replace(r"^(\d+)\.0$", r"\1", regex=True)
    merged, tickers = pd.factorize(spellings, sort=True)
    return merged[codes], list(tickers)


def _distinct_rows(table: Table, date_column: int, slots: np.ndarray, values: Floats) -> np.ndarray:
    """The first row for each slot (a date, or a date and a ticker). Repeats must agree with it."""
    _, firsts, inverse = np.unique(slots, return_index=True, return_inverse=True)
    repeats = np.flatnonzero(firsts[inverse] != np.arange(len(slots)))
    ours, theirs = values[repeats], values[firsts[inverse[repeats]]]
    differs = ((ours != theirs) & ~(np.isnan(ours) & np.isnan(theirs))).any(axis=1)
    if differs.any():
        row = repeats[differs.argmax()]
        first = f"{table.row_word} {table.row_numbers[firsts[inverse[row]]]}"
        problem = f"{table.cell(row, date_column)} appears twice, with other values on {first}"
        raise Refusal(problem, "delete the wrong duplicate", ticker_column=table.repeating())
    return np.sort(firsts)
