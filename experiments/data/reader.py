"""Read the user's own market from a file, a folder or a data frame."""

import logging
import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
from narwhals.typing import IntoFrame, IntoSeries

from experiments.data.advice import Cure, Refusal, advised
from experiments.data.date_cells import when
from experiments.data.decoding import GUESSED_ENCODING
from experiments.data.folders import read_folder
from experiments.data.formats import open_table
from experiments.data.frames import as_pandas, frame_table
from experiments.data.gaps import close_gaps, row_label
from experiments.data.identities import refuse_bars
from experiments.data.joining import join
from experiments.data.market_data import MarketData
from experiments.data.options import POLICIES, Notes, Options, listed
from experiments.data.plausibility import note_oddities, refuse_unless_prices
from experiments.data.quotes import read_table
from experiments.data.unpacking import files_in, title

logger = logging.getLogger("experiments.data")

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
    """Read a file, a folder or an archive of files, or a data frame of pandas, polars or Arrow.

    What is wrong or ambiguous is a ValueError.

    kind: "prices", "relatives" (1.01), "returns" (0.01), "percent" (1.0) or "log" returns. "auto"
        takes prices, or percent returns if the cells bear % signs, and refuses other values.
    missing: for an asset that starts late, ends early or has a long gap: "refuse", "trim" the
        dates, "drop" the asset, or hold it as "cash".
    assets: the assets to keep, in this order.
    field: the column to read where an asset has several; by default the adjusted close or close.
        Prices that are named here are not adjusted by the columns beside them.
    date_column, ticker_column: a column's name, or its position from 1.
    date_format, decimal, separator, encoding, header: needed only where the file does not tell.
    table: a workbook's sheet, a MATLAB variable, or the title or number of a text file's table.
    cash: add an asset that earns nothing (True), or this rate per round.
    """
    columns = (field, date_column, ticker_column)
    spelling = (date_format, decimal, separator, encoding, header, table)
    options = Options(kind, missing, assets, *columns, *spelling)  # type: ignore[arg-type]
    given = Path(path).expanduser() if isinstance(path, str | os.PathLike) else as_pandas(path)
    source, notes = str(given) if isinstance(given, Path) else "the data frame", Notes()

    def attempt(cure: Cure) -> tuple[str, list[str]]:
        relatives = _read(source, given, replace(options, **cure), remarks := Notes())
        return _size(relatives), remarks.assumptions

    try:
        relatives = _read(source, given, options, notes)
    except OSError as error:
        problem = f"{error.filename or source}: {error.strerror}"
        raise ValueError(f"{problem}; check the path and its permissions") from None
    except ValueError as error:
        message = advised(error, attempt) if isinstance(error, Refusal) else str(error)
        if notes.guessed_encoding and not message.replace(source, "").isascii():
            message += f"; {GUESSED_ENCODING}"
        raise ValueError(message) from None
    if notes.guessed_encoding:
        is_plain = "".join(relatives.columns).isascii()
        (notes.facts if is_plain else notes.assumptions).append(GUESSED_ENCODING)

    dates = relatives.index if isinstance(relatives.index, pd.DatetimeIndex) else None
    span = "undated, oldest first" if dates is None else f"{when(dates[0])} to {when(dates[-1])}"
    (kind,) = notes.kinds
    note = notes.line(f"{source}: {_size(relatives)} from {KIND_WORDS.get(kind, kind)}, {span}")
    market = MarketData(np.array(relatives, order="C"), list(relatives.columns), dates, note)
    market = market.with_cash(cash)
    logger.log(logging.WARNING if notes.assumptions else logging.INFO, "%s", market.note)
    return market


def _size(relatives: pd.DataFrame) -> str:
    n_rounds, n_assets = relatives.shape
    return f"{n_rounds} round{'s' * (n_rounds != 1)} of {n_assets} asset{'s' * (n_assets != 1)}"


def _quotes(
    source: str, given: Path | pd.DataFrame, options: Options, notes: Notes
) -> list[pd.DataFrame]:
    if isinstance(given, pd.DataFrame):
        return read_table(frame_table(source, given, options), options, notes)
    tables = [
        replace(open_table(file, content, options, notes), title=title(file))
        for file, content in files_in(given, options.assets, notes)
    ]
    if not tables:
        raise ValueError(f"{source}: no price files (such as .csv or .xlsx); add one per asset")
    if len(tables) > 1 or given.is_dir():
        return read_folder(source, tables, options, notes)
    return read_table(tables[0], options, notes)


def _read(source: str, given: Path | pd.DataFrame, options: Options, notes: Notes) -> pd.DataFrame:
    """The relatives."""
    frames = _quotes(source, given, options, notes)
    if notes.ignored:
        notes.assumptions.append(f"left out {listed(notes.ignored)}")
    if len(notes.kinds) > 1:
        found = " but ".join(f"{asset} holds {kind}" for kind, asset in notes.kinds.items())
        raise ValueError(f"{source}: {found}; give all assets in one kind")
    (kind,), is_dated = notes.kinds, isinstance(frames[0].index, pd.DatetimeIndex)
    frame = join(source, frames, notes) if is_dated else frames[0]
    frame = frame if options.assets is None else frame[list(options.assets)]
    frame = close_gaps(source, frame, kind == "prices", options.missing, notes)
    values = frame.to_numpy()
    if kind == "prices":
        if len(frame) < 2:
            raise Refusal(f"{source}: only one row of prices", "add more", missing=POLICIES)
        if options.kind == "auto":
            refuse_unless_prices(source, values)
        if options.assets is None:
            refuse_bars(source, frame)
        with np.errstate(over="ignore"):
            values = values[1:] / values[:-1]
        frame = pd.DataFrame(values, frame.index[1:], frame.columns, copy=False)
    if (unusable := ~values.any(axis=1) | np.isinf(values).any(axis=1)).any():
        place = f"{source}, {row_label(frame, int(unusable.argmax()))}"
        raise ValueError(
            f"{place}: the relatives are all zero, or one is infinite; correct the row"
        )
    note_oddities(frame, kind, notes)
    return frame
