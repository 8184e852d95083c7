"""Which of a table's columns hold the dates, the tickers and the values."""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from experiments.data.advice import Refusal
from experiments.data.columns import Column, filled_columns, named_among
from experiments.data.date_cells import EPOCHS, looks_like_date
from experiments.data.headers import Fields, asset_columns, choose_field
from experiments.data.number_cells import looks_like_number
from experiments.data.options import Notes, Options, listed
from experiments.data.table import Table
from experiments.data.vocabulary import DATE_NAMES, DATE_PARTS, TICKER_NAMES, may_name_tickers


@dataclass(frozen=True)
class Layout:
    """Assets that share a column of dates. With `ticker`, one entry serves all the assets."""

    assets: dict[str, Fields]
    date: int | None
    time: int | None = None
    ticker: int | None = None


def find_layouts(table: Table, options: Options, notes: Notes) -> list[Layout]:
    """One layout, or one for each column of dates if the assets have their own."""
    columns = filled_columns(table)
    date = date_column(columns, options)
    times = named_among(columns, ("time",)) if date and date.key != "time" else []
    time = next((c.at for c in times if re.fullmatch(r"\d+(:\d\d)+.*|\d{6}", c.sample[0])), None)
    columns = [c for c in columns if c is not date and c.at != time]
    ticker = _given_column(columns, "ticker_column", options.ticker_column)
    while columns and columns[0] is not ticker and columns[0].counts_rows(date):
        notes.facts.append(f"left out the row numbers in {table.column_label(columns.pop(0).at)}")
    if not set(columns) - {ticker}:
        raise Refusal(f"{table.source}: no column of values", "give one per asset")
    across = [c.name for c in columns if looks_like_date(c.name) and not c.name.isdigit()]
    if len(across) > 1 and options.assets is None and (date is None or date.at > columns[0].at):
        problem = f"{table.source}, header: the dates run across"
        raise Refusal(problem, "give a row per date (frame.T turns a data frame)", assets=[across])
    if date is None:
        _check_undated(table, columns, options)
    elif ticker := ticker or _ticker_column(columns, date):
        rest = [c for c in columns if c is not ticker]
        numeric = [c for c in rest if options.field or not c.is_words()] or rest
        fields = choose_field(table, {c.at: c.name for c in numeric}, options, notes)
        return [Layout({table.title: fields}, date.at, time, ticker.at)]

    dates = [c.at for c in columns if date and c.is_another(date)]
    columns = [c for c in columns if c.at not in dates]
    labels = [
        c.at for c in columns if c.is_remarks() or (date and c.key in DATE_PARTS and c.whole.size)
    ]
    if not (values := [c.at for c in columns if c.at not in labels]):
        raise Refusal(f"{table.source}: no column of prices", "give one per asset")
    if labels and options.assets is None:
        notes.assumptions.append(f"left out {listed([*map(table.column_label, labels)])}")
    assets = asset_columns(table, values, options, notes)
    date_of = _own_dates(values, sorted([date.at, *dates])) if date else {}
    if len(set(date_of.values())) < 2 or (options.date_column and table.title in assets):
        notes.facts.extend(f"left out the dates in {table.column_label(at)}" for at in dates)
        return [Layout(assets, date.at if date else None, time)]
    notes.facts.append("each asset dated by the column of dates beside it")
    groups: dict[int, dict[str, Fields]] = {}
    for name, fields in assets.items():
        groups.setdefault(date_of[fields.column], {})[name] = fields
    return [Layout(group, own, None if own in dates else time) for own, group in groups.items()]


def _own_dates(columns: list[int], dates: list[int]) -> dict[int, int]:
    """For each column the nearest dates to its left, or to its right if the values come first."""
    if columns[0] < dates[0] and columns[-1] < dates[-1]:
        return {column: min(d for d in dates if d > column) for column in columns}
    return {column: max((d for d in dates if d < column), default=dates[0]) for column in columns}


def _given_column(columns: list[Column], option: str, given: str | None) -> Column | None:
    """The column that an option gives by name, or else by its position from 1."""
    if given is None or not columns:
        return None
    named = [c for c in columns if c.name.casefold() == given.casefold()]
    if found := named or [c for c in columns if str(c.at + 1) == given]:
        return found[0]
    names = [c.name or c.at + 1 for c in columns]
    problem = f"{columns[0].table.source}, header: no column {given!r} among {listed(names, 10)}"
    raise Refusal(problem, f"correct {option}", *({option: name} for name in names))


def date_column(columns: list[Column], options: Options) -> Column | None:
    if options.date_column is not None:
        return _given_column(columns, "date_column", options.date_column)
    if not (columns := [c for c in columns if c.name != options.ticker_column]):
        return None
    first, named = columns[0], [c for c in named_among(columns, DATE_NAMES) if not c.counts_rows()]
    if {"year", "month"} <= {c.key for c in named} and not any(c.holds_dates() for c in named):
        raise Refusal(f"{first.table.source}, header: the date is split over columns", "join them")
    # By content first, since DATA, DAY and DT are also tickers.
    for column in filter(Column.holds_dates, [*named, *columns]):
        return column
    for column in named:
        leads = column is first and column.key not in ("data", "day", "dt")
        if leads or column.key.startswith("date") or all(map(str.isdigit, column.sample)):
            return column
    years = first.whole if first.table.header and not first.name else np.empty(0)
    are_years = len(years) and 1800 <= min(years) <= max(years) <= pd.Timestamp.now().year
    return first if are_years or options.date_format else None


def _check_undated(table: Table, columns: list[Column], options: Options) -> None:
    """Without dates, a row per ticker or a column of day numbers would pass for prices."""
    first, pivot = columns[0], "give only a column per asset (frame.pivot does)"
    names = [c.name for c in columns if not c.is_remarks()]
    cures = {"date_column": first.name or first.at + 1}, {"assets": names}
    if options.ticker_column is not None:
        raise Refusal(f"{table.source}: tickers need dates", pivot, *cures)
    for c in filter(Column.is_remarks, columns):
        if c.key in TICKER_NAMES or (c is not columns[-1] and options.assets is None):
            raise Refusal(f"{table.cell(0, c.at)} is text in a table without dates", pivot, *cures)
    if options.assets is None and len(numbers := first.whole) > 2:
        spans = [(1800, 2100), (20_000, 60_000), *(span for span, _, _ in EPOCHS[1:])]
        in_span = any(low <= numbers.min() and numbers.max() <= high for low, high in spans)
        if in_span and abs(np.sign(np.diff(numbers)).mean()) == 1:
            problem = f"{table.cell(0, first.at)} and the numbers below it may be dates"
            raise Refusal(problem, "head dates with Date", *cures)


def _ticker_column(columns: list[Column], date: Column) -> Column | None:
    has_repeats = date.cells[~date.table.is_missing(date.at)].duplicated().mean() > 0.25
    if len(columns) < 2 or (len(date.table.header) > 1 and not has_repeats):
        return None
    for column in named_among(columns, TICKER_NAMES):
        # STOCK and FUND may as well head columns of prices.
        is_sure = column.key in TICKER_NAMES[:4] and (has_repeats or column.cells.nunique() == 1)
        numbered = has_repeats and all(map(str.isdigit, column.sample))
        if is_sure or numbered or not any(map(looks_like_number, column.sample)):
            return column
    for c in columns:
        # An id of the rows never repeats.
        is_code = may_name_tickers(c.name) and c.whole.size and not c.cells.is_unique
        # Series whose dates differ repeat none, so only the name or the place tells.
        likely = has_repeats or may_name_tickers(c.name) or (not c.name and c.at < date.at)
        most = len(c.cells) if has_repeats else len(c.cells) / 2
        if likely and (c.is_words() or (is_code and has_repeats)) and 1 < c.cells.nunique() <= most:
            return c
    return None
