"""A data frame is read with the options and the checks of a file."""

from decimal import Decimal

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

from experiments.data import read_market

DAYS = pd.to_datetime(["2023-01-11", "2023-01-12", "2023-01-13", "2023-01-16"])
WIDE = pd.DataFrame({"ASH": [40, 50, 45, 54], "ELM": [8, 6, 7.5, 7.5]}, DAYS)
RELATIVES = [[1.25, 0.75], [0.9, 1.25], [1.2, 1]]
LONG = WIDE.stack().rename_axis(["date", "ticker"]).rename("close")
FIELDS = pd.concat({"Close": WIDE, "Volume": WIDE * 0}, axis=1).rename_axis("Date")
FRAMES = {
    "wide": WIDE,
    "newest first": WIDE[::-1],
    "reset_index": WIDE.reset_index(),
    "reset twice": WIDE.reset_index().reset_index(),
    "filtered rows": WIDE.reset_index().set_axis([7000, 7003, 7004, 7010]),
    "named counter": WIDE.reset_index().set_axis(pd.Index([50, 51, 52, 53], name="obs")),
    "zoned": WIDE.tz_localize("Asia/Tokyo"),
    "periods": WIDE.to_period("D"),
    "date objects": WIDE.set_axis(DAYS.date),
    "dates as text": WIDE.set_axis(DAYS.strftime("%d.%m.%Y")),
    "dates as numbers": WIDE.set_axis(DAYS.strftime("%Y%m%d").astype(int)),
    "nullable": WIDE.convert_dtypes(),
    "arrow": WIDE.reset_index().convert_dtypes(dtype_backend="pyarrow"),
    "objects": WIDE.astype(object),
    "decimals": WIDE.astype(float).map(Decimal),
    "text": WIDE.map("${:.2f}".format),
    "remarks": WIDE.assign(checked=True, remark=[None, "fine", None, None]),
    "series by date and ticker": LONG,
    "by ticker and date": LONG.swaplevel().to_frame(),
    "long": LONG.reset_index().astype({"ticker": "category"}),
    "fields": FIELDS,
    "fields after reset_index": FIELDS.reset_index(),
    "sectors over tickers": pd.concat({"Wood": WIDE}, axis=1),
}


@pytest.mark.parametrize("case", FRAMES)
def test_frame(case):
    given = FRAMES[case].copy()
    market = read_market(given)
    np.testing.assert_allclose(market.relatives, RELATIVES)
    assert (market.assets, list(market.dates)) == (["ASH", "ELM"], list(DAYS[1:]))
    assert given.equals(FRAMES[case])


POLARS = pl.from_pandas(WIDE.reset_index(names="date"))
POLARS_LONG = POLARS.unpivot(index="date", variable_name="ticker", value_name="close")
OTHER_FRAMES = {
    "polars": POLARS,
    "lazy": POLARS.lazy(),
    "days": POLARS.cast({"date": pl.Date}),
    "zoned": POLARS.with_columns(pl.col("date").dt.replace_time_zone("Asia/Tokyo")),
    "decimals": POLARS.cast({"ELM": pl.Decimal(8, 2)}),
    "long": POLARS_LONG,
    "categories": POLARS_LONG.cast({"ticker": pl.Categorical}),
    "arrow": pa.Table.from_pandas(WIDE),
    "arrow, long": pa.Table.from_pandas(LONG.reset_index()),
}


@pytest.mark.parametrize("case", OTHER_FRAMES)
def test_frame_of_another_library(case):
    market = read_market(OTHER_FRAMES[case])
    np.testing.assert_allclose(market.relatives, RELATIVES)
    assert (market.assets, list(market.dates)) == (["ASH", "ELM"], list(DAYS[1:]))


@pytest.mark.parametrize(
    "given",
    [
        *(pd.Series([40, pd.NA, 50], dtype=t) for t in (object, "Int64", "Float64", "string")),
        pd.Series([40, pd.NA, 50], dtype="double[pyarrow]"),
        pl.Series("ASH", [40, None, 50]),
        pa.chunked_array([[40, None, 50]]),
    ],
)
def test_every_librarys_missing_value_is_missing(given, caplog):
    np.testing.assert_allclose(read_market(given).relatives, [[1.25]])
    assert "no value at all" in caplog.text


def test_undated_frames_and_series():
    market = read_market(pd.DataFrame(WIDE.to_numpy()), assets=[1], cash=True)
    assert (market.assets, market.dates) == (["1", "cash"], None)
    assert read_market(WIDE["ELM"]).assets == ["ELM"]


def test_returns_are_left_as_they_were():
    returns = WIDE.pct_change()
    np.testing.assert_allclose(read_market(returns, kind="returns").relatives, RELATIVES)
    assert returns.equals(WIDE.pct_change())


@pytest.mark.parametrize(
    ("given", "options", "message"),
    [
        (WIDE.replace(45, -45), {}, "row 3, column 'ASH': '-45' is a negative price"),
        (WIDE.astype(object).replace(45, "ask Bo"), {}, "row 3, column 'ASH'.* not a finite"),
        (WIDE.replace(40, np.nan), {}, "'ASH' has no value before 2023-01-12"),
        (WIDE.set_axis(DAYS[[0, 1, 1, 2]]), {}, "row 3.* appears twice"),
        (WIDE.set_axis(DAYS.where(DAYS[2] != DAYS)), {}, "row 3.* not a date"),
        (WIDE.set_axis(["A", "A"], axis=1), {}, "repeats the name"),
        (WIDE / WIDE.shift().bfill() * 1.01, {}, "look like price relatives"),
        (WIDE.T, {}, "dates run across"),
        (WIDE[:0], {}, "no rows"),
        (WIDE, {"table": "prices"}, "leave table= out"),
    ],
)
def test_wrong_frame(given, options, message):
    with pytest.raises(ValueError, match=f"^the data frame.*{message}"):
        read_market(given, **options)


def test_what_is_neither_path_nor_frame():
    with pytest.raises(ValueError, match=r"ndarray; give a path or a data frame"):
        read_market(WIDE.to_numpy())
