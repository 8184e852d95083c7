"""A data frame as a Table, so that it is read and checked as a file is."""

import narwhals as nw
import numpy as np
import pandas as pd

from experiments.data.advice import Refusal
from experiments.data.date_cells import looks_like_date
from experiments.data.options import Options
from experiments.data.table import TEXT, Table, check_cells
from experiments.data.vocabulary import DATE_NAMES, key, may_name_tickers


def as_pandas(given: object) -> pd.DataFrame:
    """A frame or a series of pandas, or of any library that narwhals knows."""
    if isinstance(given, pd.DataFrame | pd.Series):
        return pd.DataFrame(given)
    frame: object = nw.from_native(given, allow_series=True, pass_through=True)
    if isinstance(frame, nw.Series):
        frame = frame.alias(frame.name or "asset_1").to_frame()
    if not isinstance(frame, nw.DataFrame | nw.LazyFrame):
        raise ValueError(
            f"cannot read a market from {type(given).__name__}; give a path or a data frame"
        )
    return (frame.collect() if isinstance(frame, nw.LazyFrame) else frame).to_pandas()


def frame_table(source: str, frame: pd.DataFrame, options: Options) -> Table:
    """The levels of the index become the first columns."""
    if options.table is not None:
        raise Refusal(f"{source}: holds one table, which has no name", "leave table= out")
    if frame.empty:
        raise ValueError(f"{source}: no rows of data; give a row per date")
    check_cells(source, *frame.shape)
    indexes = map(frame.index.get_level_values, range(frame.index.nlevels))
    labels = [index for index in indexes if _says_something(index, options)]
    header = [
        [_name(index.name) for index in labels]
        + list(map(_name, frame.columns.get_level_values(i)))
        for i in range(frame.columns.nlevels)[-2:]
    ]
    columns = [*map(pd.Series, labels), *(column for _, column in frame.items())]
    return Table(source, header, list(map(as_cells, columns)), np.arange(1, len(frame) + 1), "row")


def _name(label: object) -> str:
    return "" if label is None else str(label).strip(" ")


def _says_something(index: pd.Index, options: Options) -> bool:
    """An index of numbers only counts the rows, unless it holds dates or tickers."""
    name = _name(index.name)
    return (
        index.dtype.kind not in "fiu"
        or name in (options.date_column, options.ticker_column)
        or may_name_tickers(name)
        or key(name) in DATE_NAMES
        or all(looks_like_date(str(label)) for label in index[:100])
    )


def as_cells(column: pd.Series) -> pd.Series:
    """Numbers and times keep their type. All else is text."""
    column = column.reset_index(drop=True)
    if isinstance(column.dtype, pd.PeriodDtype):
        return column.dt.to_timestamp()
    return column if column.dtype.kind in "fiuM" else column.astype(TEXT).fillna("")
