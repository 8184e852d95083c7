"""One table as a frame of checked values: a row per date, a column per asset."""

from collections.abc import Iterator
from itertools import chain

import numpy as np
import pandas as pd

from barrons.arrays import Floats
from experiments.data.advice import Refusal
from experiments.data.arranging import arrangement, ticker_of_rows
from experiments.data.contradictions import reconciled
from experiments.data.identities import without_companions
from experiments.data.layout import Layout, find_layouts
from experiments.data.number_cells import parse_loosely, parse_numbers
from experiments.data.options import KINDS, POLICIES, RETURN_KINDS, Notes, Options, chosen, listed
from experiments.data.table import Table
from experiments.data.vocabulary import ADJUSTED_FIELDS, MOVE_FIELDS, OTHER_FIELDS, key, names_price

# Kenneth French's data library marks missing returns so.
MISSING_RETURNS = (-99.99, -999.0)
# And CRSP so. In percent these could be true losses.
MISSING_FRACTIONS = (-44.0, -55.0, -66.0, -77.0, -88.0, -99.0)


def read_table(table: Table, options: Options, notes: Notes) -> list[pd.DataFrame]:
    """Prices, or relatives for any other kind. NaN is missing."""
    layouts = find_layouts(table, options, notes)
    return [_quotes(_rows_to_read(table, each, options), each, options, notes) for each in layouts]


def _rows_to_read(table: Table, layout: Layout, options: Options) -> Table:
    """Leave out the rows of other tickers, and those that only other assets' dates reach."""
    if layout.ticker is not None and options.assets is not None:
        codes, tickers = ticker_of_rows(table, layout.ticker)
        return table.only(np.isin(tickers, chosen(table.source, tickers, options.assets))[codes])
    if layout.date is None or not (empty := table.is_missing(layout.date)).any():
        return table
    for fields in layout.assets.values():
        empty = empty & table.is_missing(fields.column)
    if empty.all():
        raise Refusal(f"{table.source}: no values for {listed([*layout.assets])}", "add them")
    return table.only(~empty)


def _quotes(table: Table, layout: Layout, options: Options, notes: Notes) -> pd.DataFrame:
    columns = [fields.column for fields in layout.assets.values()]
    values, percent_signs = parse_numbers(table, columns, options, notes)
    kind = "prices" if options.kind == "auto" else options.kind
    if percent_signs and kind not in ("relatives", "log"):
        if kind == "prices" and (options.kind == kind or np.nanmedian(values) > 50):
            problem = f"{table.source}: the values bear % signs"
            raise Refusal(problem, "remove them from prices", kind=["percent", "relatives"])
        kind = "percent"
    notes.kinds[kind] = next(iter(layout.assets))
    if kind in RETURN_KINDS:
        codes = MISSING_RETURNS + (() if kind == "percent" else MISSING_FRACTIONS)
        values[np.isin(values, codes)] = np.nan
    if percent_signs or kind == "percent":
        values /= 100
    if kind == "log":
        with np.errstate(over="ignore"):
            np.exp(values, out=values)
    elif kind in RETURN_KINDS:
        values += 1
    elif {key(fields.name) for fields in layout.assets.values()} == {"prc"} and (values < 0).any():
        notes.assumptions.append("dropped the minus signs by which PRC marks a mean of bid and ask")
        np.abs(values, out=values)

    arrange = arrangement(table, layout, values, options, notes)
    frame = arrange(values)
    if fault := _fault(frame.to_numpy(), kind, options.missing):
        wrong, problem = fault
        date, asset = np.argwhere(wrong)[0]
        row = arrange(np.indices(values.shape, dtype=float)[0]).to_numpy()[date, asset]
        problem = f"{table.cell(int(row), columns[asset % len(columns)])} {problem}"
        cure = "correct it, or empty the cell if there was no quote"
        raise Refusal(problem, cure, missing=POLICIES if "zero" in problem else [], kind=KINDS)
    if kind != "prices":
        return frame
    if (values == 0).any():
        notes.facts.append("zeros before an asset's first price taken as missing")
        frame = frame.mask(frame == 0)
    bound: dict[str, pd.DataFrame] = {}
    if layout.ticker is None and options.assets is None:
        priced = {name for name, field in layout.assets.items() if names_price(field.name or name)}
        frame, bound = without_companions(table.source, frame, priced, notes)
    beside = ((name, arrange(numbers)) for name, numbers in _beside(table, layout, options))
    price_name = next(iter(layout.assets.values())).name or frame.columns[0]
    return reconciled(table.source, frame, price_name, chain(beside, bound.items()), options, notes)


def _fault(values: Floats, kind: str, missing: str) -> tuple[np.ndarray, str] | None:
    negative = "is a negative price" if kind == "prices" else "means a loss of more than everything"
    faults = [(np.isinf(values), "is infinite"), (values < 0, negative)]
    if kind == "prices":
        # Zeros before the first price may stand for none. A later one may be ruin.
        is_listed = np.logical_or.accumulate(values > 0) | (missing == "refuse")
        faults.append(((values == 0) & is_listed, "is a zero price"))
    return next((fault for fault in faults if fault[0].any()), None)


def _beside(table: Table, layout: Layout, options: Options) -> Iterator[tuple[str, Floats]]:
    """The fields that may state or adjust the moves of unadjusted prices, the likeliest first."""
    assets = [
        {} if key(fields.name) in ADJUSTED_FIELDS else {n: c for c, n in fields.others.items()}
        for fields in layout.assets.values()
    ]
    names = list(dict.fromkeys(name for others in assets for name in others))
    known = [name for field in MOVE_FIELDS for name in names if key(name) == field]
    rest = [name for name in names if key(name) not in (*MOVE_FIELDS, *OTHER_FIELDS)]
    for name in known + sorted(rest, key=lambda name: "close" not in key(name)):
        numbers = np.full((len(table.row_numbers), len(assets)), np.nan)
        for position, others in enumerate(assets):
            if name in others:
                numbers[:, position] = parse_loosely(table, others[name], options.decimal)
        yield name, np.where(np.isin(numbers, MISSING_RETURNS), np.nan, numbers)
