"""Frames of polars and Arrow, which have no index: their dates are a column."""

from typing import Any, NamedTuple

import numpy as np

from barrons.arrays import Floats

_PANDAS_INDEX = "__index_level_0__"  # what Arrow calls the unnamed index of a frame from pandas


class Columns(NamedTuple):
    numbers: Floats  # NaN for a null
    assets: list[str]
    dates: Any  # a pandas index, or None


def is_columnar(values: object) -> bool:
    return hasattr(type(values), "schema") and not hasattr(values, "relatives")


def columns_of(values: Any) -> Columns:
    """Take a frame apart. Its one column of dates or times, if it has one, labels the rounds."""
    import narwhals as nw

    frame = nw.from_native(values, pass_through=True)
    if isinstance(frame, nw.LazyFrame):
        raise ValueError("the frame is lazy; collect its rows first, as with .collect()")
    if not isinstance(frame, nw.DataFrame):
        frame = nw.from_arrow(values, backend="pyarrow")
    kinds = frame.schema
    labelling = [n for n in kinds if kinds[n] in (nw.Date, nw.Datetime) or n == _PANDAS_INDEX]
    if len(labelling) > 1:
        raise ValueError(f"the columns {labelling} could each date the rounds; keep one of them")
    assets = [name for name in kinds if name not in labelling]
    numbers = np.empty((len(frame), len(assets)))
    for i, name in enumerate(assets):
        if not (kinds[name].is_numeric() or kinds[name] == nw.Boolean):
            raise ValueError(
                f"the column {name!r} holds {kinds[name]}, not numbers; cast it to numbers or to "
                "dates, or leave it out"
            )
        numbers[:, i] = frame[name].cast(nw.Float64).to_numpy()
    return Columns(numbers, assets, _as_index(frame[labelling[0]]) if labelling else None)


def _as_index(column: Any) -> Any:
    import pandas as pd

    index = pd.DatetimeIndex if column.dtype.is_temporal() else pd.Index
    return index(column.to_pandas()).rename(None if column.name == _PANDAS_INDEX else column.name)
