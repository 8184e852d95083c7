"""Several files are one market: each is an asset, or else a piece of one long table."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from experiments.data.advice import Refusal
from experiments.data.columns import filled_columns
from experiments.data.date_cells import looks_like_date
from experiments.data.frames import as_cells
from experiments.data.layout import date_column, find_layouts
from experiments.data.options import Notes, Options, chosen, listed
from experiments.data.quotes import read_table
from experiments.data.table import TEXT, Table
from experiments.data.unpacking import title


def read_folder(
    source: str, tables: list[Table], options: Options, notes: Notes
) -> list[pd.DataFrame]:
    whole = replace(options, assets=None)
    tables = [_dated(table, whole) for table in sorted(tables, key=lambda t: t.title.casefold())]
    if len(tables) > 1 and _are_pieces(tables, whole):
        notes.facts.append(f"{len(tables)} files read as one table")
        return read_table(_stacked(source, tables), options, notes)
    titled: dict[str, Table] = {}
    for table in (table for table in tables if titled.setdefault(table.title, table) is not table):
        raise Refusal(
            f"{table.source}: {titled[table.title].source} is the same asset", "remove one"
        )
    frames = []
    for name in chosen(source, list(titled), options.assets):
        found = read_table(titled[name], whole, notes)
        if len(assets := [asset for frame in found for asset in frame]) > 1:
            problem = f"{titled[name].source}: holds {listed(assets)}, not one asset per file"
            raise Refusal(problem, "give this file's path alone", field=assets)
        frames.append(found[0].set_axis([name], axis=1))
    return frames


def _dated(table: Table, options: Options) -> Table:
    """A table without dates takes the one in its file's name."""
    if date_column(filled_columns(table), options):
        return table
    if not looks_like_date(date := re.sub(r"^\D+|\D+$", "", table.title).replace("_", "-")):
        raise Refusal(f"{table.source}: no dates to join the files on", "add them", date_column=[1])
    dates = pd.Series([date] * len(table.row_numbers), dtype=TEXT)
    header = [[*row, "Date"] for row in table.header]
    return replace(table, header=header, columns=[*table.columns, dates])


def _are_pieces(tables: list[Table], options: Options) -> bool:
    """A file lists several tickers, or the files are named for their years and share no dates."""
    largest = max(tables, key=lambda table: len(table.row_numbers))
    layout = find_layouts(largest, options, Notes())[0]
    if layout.ticker is not None and largest.columns[layout.ticker].nunique() > 1:
        return True
    patterns = {re.sub(r"(19|20)\d\d[\d_-]*", "*", table.title) for table in tables}
    dates = (column for table in tables for column in table.columns[layout.date :][:1])
    return len(patterns) == 1 and bool(pd.concat(dates).duplicated().mean() < 0.25)


def _stacked(source: str, tables: list[Table]) -> Table:
    first = tables[0]
    for table in tables:
        if (table.header, len(table.columns)) != (first.header, len(first.columns)):
            raise Refusal(f"{table.source}: other columns than {first.source}", "make them alike")
    pieces = zip(*(table.columns for table in tables), strict=True)
    columns = [as_cells(pd.concat(piece)) for piece in pieces]
    rows = np.array([f"{n} of {t.title}" for t in tables for n in t.row_numbers], dtype=object)
    return replace(first, source=source, columns=columns, row_numbers=rows, title=title(source))
