"""Frames of polars and Arrow give what those of pandas do."""

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

from barrons import best_crp, play
from baselines import EG

FRAME = pd.DataFrame(
    np.random.default_rng(0).lognormal(0, 0.2, (30, 3)),
    pd.bdate_range("2024-01-01", periods=30, name="day"),
    ["oak", "ash", "yew"],
)
POLARS = pl.from_pandas(FRAME.reset_index())
KINDS = {
    "polars": POLARS,
    "polars dates": POLARS.with_columns(pl.col("day").dt.date()),
    "table": pa.Table.from_pandas(FRAME),
    "table of dates": POLARS.with_columns(pl.col("day").dt.date()).to_arrow(),
    "batch": pa.RecordBatch.from_pandas(FRAME),
}


@pytest.mark.parametrize("kind", KINDS)
def test_the_date_column_labels_the_rounds(kind):
    run, expected = play(EG, KINDS[kind], eta=1), play(EG, FRAME, eta=1)
    assert np.array_equal(run.portfolios, expected.portfolios)
    assert list(run.weights) == list(FRAME) and list(run.wealth.index) == list(FRAME.index)
    assert best_crp(KINDS[kind]).log_wealth == expected.best.log_wealth


def test_no_dates_are_needed_and_an_index_from_pandas_is_no_asset():
    assert play(EG, POLARS.drop("day")).weights.index.tolist() == list(range(30))
    gapped = FRAME.reset_index(drop=True).iloc[[0, 1, 5]]
    pd.testing.assert_frame_equal(play(EG, pa.table(gapped)).weights, play(EG, gapped).weights)


def test_a_frame_of_one_row_is_a_round_and_is_aligned():
    learner = EG(3, None, eta=1)
    learner.update(POLARS[0])
    learner.update(POLARS[1].select("ash", "yew", "day", "oak"))
    learner.update(FRAME[2:3][["yew", "oak", "ash"]])
    assert np.array_equal(learner.portfolio, play(EG, FRAME, eta=1).portfolios[3])


def test_the_warnings_are_given():
    with pytest.warns(UserWarning, match="newest to oldest"):
        play(EG, POLARS.reverse())
    with pytest.warns(UserWarning, match="look like prices"):
        play(EG, POLARS.with_columns(pl.exclude("day").cum_prod() * 100))


@pytest.mark.parametrize(
    ("frame", "message"),
    [
        (POLARS.with_columns(pl.col("ash").shift()), "asset 2 in round 1 is nan, or missing"),
        (FRAME.astype("Float64").shift(), "asset 1 in round 1 is nan, or missing"),
        ([[1, 1], [1, pd.NA]], "asset 2 in round 2 is nan, or missing"),
        (POLARS.with_columns(pl.col("day").cast(pl.String)), "'day' holds String.*cast it"),
        (POLARS.with_columns(paid=pl.col("day")), "'day', 'paid'.*keep one"),
        (POLARS.lazy(), "collect"),
        (np.ones((2, 2), "datetime64[D]"), "they are times"),
    ],
)
def test_what_is_not_a_number_is_refused_by_name(frame, message):
    with pytest.raises(ValueError, match=message):
        play(EG, frame)
