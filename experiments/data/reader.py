"""Read the user's own market from a file, a folder or a data frame."""

import logging
import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
from narwhals.typing import IntoFrame, IntoSeries

from experiments.data.arranging import ticker_of_rows
from experiments.data.date_cells import when
from experiments.data.decoding import GUESSED_ENCODING
from experiments.data.formats import open_table, refuse_table_option
from experiments.data.frames import as_pandas, frame_table
from experiments.data.gaps import close_gaps, row_label
from experiments.data.joining import join
from experiments.data.layout import Layout, find_layouts
from experiments.data.market_data import MarketData
from experiments.data.options import Notes, Options, chosen, listed
from experiments.data.plausibility import note_oddities, refuse_bars, refuse_unless_prices
from experiments.data.quotes import Quotes, read_quotes
from experiments.data.table import Table, check_bytes

logger = logging.getLogger("experiments.data")

SUFFIXES = (".csv", ".tsv", ".txt", ".dat", ".prn", ".xlsx", ".xlsm", ".xls", ".parquet")
KIND_WORDS = {"percent": "percent returns", "log": "log returns"}


def read_market(
    path: str | os.PathLike[str] | pd.DataFrame | pd.Series | IntoFrame | IntoSeries,
    *,
    kind: str = "auto",
    missing: str = "refuse",
    assets: Sequence[str] | None = None,
    field: str | None = None,
    date_column: str | int | None = None,
    ticker_column: str | int | None = None,
    date_format: str | None = None,
    decimal: str | None = None,
    separator: str | None = None,
    encoding: str | None = None,
    header: bool | None = None,
    table: str | int | None = None,
    cash: bool | float = False,
) -> MarketData:
    """Read a file, a folder with a file per asset, or a data frame.

    What is wrong or ambiguous is a ValueError.

    kind: "prices", "relatives" (1.01), "returns" (0.01), "percent" (1.0) or "log" returns. "auto"
        takes prices, or percent returns if the cells bear % signs, and refuses other values.
    missing: for an asset that starts late, ends early or has a long gap: "refuse", "trim" the
        dates, "drop" the asset, or hold it as "cash".
    assets: the assets to keep, in this order.
    field: the column to read where an asset has several; by default the adjusted close or close.
        Prices that are named here are not adjusted by a column of returns beside them.
    date_column, ticker_column: a column's name, or its position from 1.
    date_format, decimal, separator, encoding, header: needed only where the file does not tell.
    table: a workbook's sheet, a MATLAB variable, or the title or number of a text file's table.
    cash: add an asset that earns nothing (True), or this rate per round.
    """
    # YAML turns the ticker 7203 and the sheet 2024 into numbers.
    options = Options(
        kind=kind,
        missing=missing,
        assets=None if assets is None else [str(name) for name in np.atleast_1d(assets)],
        field=_text(field),
        date_column=_text(date_column),
        ticker_column=_text(ticker_column),
        date_format=_text(date_format),
        decimal=decimal,
        separator=_text(separator),
        encoding=_text(encoding),
        header=header,
        table=_text(table),
    )
    given = Path(path).expanduser() if isinstance(path, str | os.PathLike) else as_pandas(path)
    source, notes = str(given) if isinstance(given, Path) else "the data frame", Notes()
    try:
        quotes = _read(source, given, options, notes)
        relatives = _relatives(source, quotes, options, notes)
    except OSError as error:
        raise ValueError(
            f"{error.filename or source}: {error.strerror}; check the path and its permissions"
        ) from None
    except ValueError as error:
        if notes.guessed_encoding and not str(error).replace(source, "").isascii():
            raise ValueError(f"{error}; {GUESSED_ENCODING}") from None
        raise
    if notes.guessed_encoding:
        is_plain = "".join(relatives.columns).isascii()
        (notes.facts if is_plain else notes.assumptions).append(GUESSED_ENCODING)

    dates = relatives.index if isinstance(relatives.index, pd.DatetimeIndex) else None
    span = (
        f"{when(dates[0])} to {when(dates[-1])}" if dates is not None else "undated, oldest first"
    )
    size = f"{_counted(len(relatives), 'round')} of {_counted(relatives.shape[1], 'asset')}"
    note = notes.line(f"{source}: {size} from {KIND_WORDS.get(quotes.kind, quotes.kind)}, {span}")
    market = MarketData(np.array(relatives, order="C"), list(relatives.columns), dates, note)
    market = market.with_cash(cash)
    logger.log(logging.WARNING if notes.assumptions else logging.INFO, "%s", market.note)
    return market


def _counted(number: int, noun: str) -> str:
    return f"{number} {noun}{'s' * (number != 1)}"


def _text(value: object) -> str | None:
    return None if value is None else str(value)


def _read(
    source: str, given: Path | pd.DataFrame | pd.Series, options: Options, notes: Notes
) -> Quotes:
    if not isinstance(given, Path):
        refuse_table_option(source, options)
        table = frame_table(source, pd.DataFrame(given), options)
        parts = _read_table(table, "asset_1", options, notes)
    elif given.is_dir():
        parts = _read_folder(given, options, notes)
    else:
        parts = _read_table(open_table(given, options, notes), given.stem, options, notes)
    if len(kinds := {part.kind: part.frame.columns[0] for part in parts}) > 1:
        found = " but ".join(f"{asset} holds {kind}" for kind, asset in kinds.items())
        raise ValueError(f"{source}: {found}; give all assets in one kind")
    frame = parts[0].frame
    if isinstance(frame.index, pd.DatetimeIndex):
        frame = join(source, [part.frame for part in parts], notes)
    return Quotes(frame if options.assets is None else frame[list(options.assets)], parts[0].kind)


def _read_table(table: Table, default_name: str, options: Options, notes: Notes) -> list[Quotes]:
    layouts = find_layouts(table, default_name, options, notes)
    return [
        read_quotes(_rows_to_read(table, layout, options), layout, options, notes)
        for layout in layouts
    ]


def _rows_to_read(table: Table, layout: Layout, options: Options) -> Table:
    """Leave out the rows of other tickers, and those that only other assets' dates reach."""
    if layout.ticker is not None and options.assets is not None:
        codes, tickers = ticker_of_rows(table, layout.ticker)
        return table.only(tickers.isin(chosen(table.source, list(tickers), options.assets))[codes])
    if layout.date is None or not (empty := table.is_missing(layout.date)).any():
        return table
    for fields in layout.assets.values():
        empty = empty & table.is_missing(fields.column)
    if empty.all():
        raise ValueError(
            f"{table.source}: no dates or values for {listed(list(layout.assets))}; "
            "list the other assets with assets="
        )
    return table.only(~empty)


def _asset_files(folder: Path, options: Options, notes: Notes) -> dict[str, Path]:
    files: dict[str, Path] = {}
    ignored = []
    for path in sorted(folder.iterdir(), key=lambda path: (path.stem.casefold(), path.name)):
        # Hidden files, and the lock file of an open workbook.
        if path.name.startswith((".", "~$")):
            continue
        if path.is_dir() or path.suffix.lower() not in SUFFIXES or path.stem.lower() == "readme":
            ignored.append(path.name)
        elif files.setdefault(path.stem, path) != path:
            raise ValueError(f"{path}: {files[path.stem].name} is the same asset; remove one")
    if not files:
        raise ValueError(f"{folder}: no price files ({listed(SUFFIXES, 9)}); add one per asset")
    if ignored:
        notes.assumptions.append(f"left out {listed(ignored)}")
    files = {name: files[name] for name in chosen(str(folder), list(files), options.assets)}
    check_bytes(str(folder), sum(path.stat().st_size for path in files.values()))
    return files


def _read_folder(folder: Path, options: Options, notes: Notes) -> list[Quotes]:
    parts = []
    for name, path in _asset_files(folder, options, notes).items():
        table = open_table(path, options, notes)
        found = _read_table(table, name, replace(options, assets=None), notes)
        if not isinstance(found[0].frame.index, pd.DatetimeIndex):
            raise ValueError(
                f"{path}: no dates to join the folder's files on; add them, or name their column "
                "with date_column="
            )
        if len(assets := [asset for part in found for asset in part.frame]) > 1:
            raise ValueError(
                f"{path}: holds {listed(assets)}, but a folder has one asset per file; give this "
                "file's path alone, or, if these are one asset's columns, choose with field="
            )
        parts.append(replace(found[0], frame=found[0].frame.set_axis([name], axis=1)))
    return parts


def _relatives(source: str, quotes: Quotes, options: Options, notes: Notes) -> pd.DataFrame:
    are_prices = quotes.kind == "prices"
    frame = close_gaps(source, quotes.frame, are_prices, options.missing, notes)
    values = frame.to_numpy()
    if are_prices:
        if len(frame) < 2:
            raise ValueError(f"{source}: only one row of prices; a relative needs two")
        if options.kind == "auto":
            refuse_unless_prices(source, values)
        if options.assets is None:
            refuse_bars(source, frame)
        with np.errstate(over="ignore"):
            values = values[1:] / values[:-1]
        frame = pd.DataFrame(values, frame.index[1:], frame.columns, copy=False)
    unusable = ~values.any(axis=1) | np.isinf(values).any(axis=1)
    if unusable.any():
        raise ValueError(
            f"{source}, {row_label(frame, int(unusable.argmax()))}: the relatives are all zero, "
            "or one is infinite; correct or delete the row"
        )
    note_oddities(frame, quotes.kind, notes)
    return frame
