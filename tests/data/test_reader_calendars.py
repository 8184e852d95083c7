"""Assets stay in step, whatever dates and time zones they come with."""

import numpy as np
import pandas as pd
import pytest

from experiments.data import read_market

# Across the weekends on which America and then Europe change their clocks.
DAYS = pd.bdate_range("2021-03-08", periods=25, name="Date")
PRICES = pd.Series(40 * np.random.default_rng(0).lognormal(0, 0.02, 25).cumprod(), DAYS)
RELATIVES = (PRICES / PRICES.shift()).to_numpy()[1:]


def stamped(zone, hour, written_in):
    stamps = (DAYS + pd.Timedelta(hours=hour)).tz_localize(zone)
    return PRICES.set_axis(stamps.tz_convert(written_in or zone).rename("Date"))


def saved(tmp_path, layout, series):
    if layout == "folder":
        for name, prices in series.items():
            prices.rename("Close").to_csv(tmp_path / f"{name}.csv")
        return tmp_path
    if layout == "long":
        rows = [f"{t},{name},{p}\n" for name, prices in series.items() for t, p in prices.items()]
        text = "Date,Ticker,Close\n" + "".join(rows)
    elif layout == "wide":
        in_utc = {name: prices.tz_convert("UTC") for name, prices in series.items()}
        text = pd.concat(in_utc, axis=1, sort=True).to_csv()
    else:
        blocks = [prices.rename(name).reset_index() for name, prices in series.items()]
        text = pd.concat(blocks, axis=1).to_csv(index=False)
    (tmp_path / "all.csv").write_text(text)
    return tmp_path / "all.csv"


@pytest.mark.parametrize("layout", ["folder", "long", "wide", "side by side"])
@pytest.mark.parametrize(
    ("zone", "hour", "written_in"),
    [
        ("Europe/Paris", 0, "UTC"),
        ("Europe/London", 0, "UTC"),
        ("Asia/Tokyo", 0, "UTC"),
        ("Asia/Tokyo", 15, "UTC"),
        ("Australia/Sydney", 10, "UTC"),
        ("Australia/Sydney", 10, None),
        ("America/Los_Angeles", 18, "UTC"),
    ],
)
def test_twins_in_two_time_zones_move_together(tmp_path, layout, zone, hour, written_in):
    twins = {"A": stamped(zone, hour, written_in), "B": stamped("America/New_York", 0, written_in)}
    market = read_market(saved(tmp_path, layout, twins))
    np.testing.assert_allclose(market.relatives, np.column_stack([RELATIVES] * 2))
    assert list(market.dates) == list(DAYS[1:])


def test_times_of_day_that_no_weekend_settles_draw_a_warning(tmp_path, caplog):
    twins = {"A": stamped("Europe/Paris", 0, "UTC"), "B": stamped("America/New_York", 0, "UTC")}
    read_market(saved(tmp_path, "folder", {n: p[1:4] for n, p in twins.items()}), missing="trim")
    assert "time zone" in caplog.text


@pytest.mark.parametrize("layout", ["folder", "long", "side by side"])
@pytest.mark.parametrize("step", ["D", "2D", "B", "7D", "MS", "h"])
@pytest.mark.parametrize("late", [0, 2])
def test_evenly_spaced_stamps_lose_no_row(tmp_path, layout, step, late):
    """pandas 2.2 and 2.3 lose rows when they align such dates."""
    prices = PRICES.set_axis(pd.date_range("2021-03-01 16:00", periods=25, freq=step, name="Date"))
    market = read_market(saved(tmp_path, layout, {"A": prices, "B": prices[late:]}), missing="trim")
    np.testing.assert_allclose(market.relatives, np.column_stack([RELATIVES[late:]] * 2))


def test_local_closing_times_draw_none(tmp_path, caplog):
    read_market(saved(tmp_path, "folder", {"A": stamped("Asia/Tokyo", 15, None), "B": PRICES}))
    assert not caplog.text


def test_a_format_with_an_offset_keeps_the_local_day(tmp_path):
    path = saved(tmp_path, "folder", {"A": stamped("Asia/Tokyo", 0, None)})
    assert list(read_market(path, date_format="%Y-%m-%d %H:%M:%S%z").dates) == list(DAYS[1:])


def test_intraday_prices_are_joined_in_utc(tmp_path, caplog):
    hourly = PRICES.set_axis(pd.date_range("2021-03-08", periods=25, freq="h", tz="UTC"))
    hourly = hourly.rename_axis("Date")
    path = saved(tmp_path, "folder", {"A": hourly, "B": hourly.tz_convert("Asia/Tokyo")})
    np.testing.assert_allclose(read_market(path).relatives, np.column_stack([RELATIVES] * 2))
    assert not caplog.text
    read_market(saved(tmp_path, "folder", {"B": PRICES}), missing="cash")
    assert "daily data among intraday data" in caplog.text


def side_by_side(form):
    """A ends early and has a holiday. B starts late."""
    series = {"A": PRICES[:20].drop(DAYS[9]), "B": PRICES[2:]}
    blocks = [prices.rename(name).reset_index() for name, prices in series.items()]
    frame = pd.concat([b.iloc[:, ::-1] if form == "dates last" else b for b in blocks], axis=1)
    if form == "other names":
        frame.columns = ["day of A", "A", "day of B", "B"]
    if form == "day numbers":
        for column in (0, 2):
            frame.isetitem(column, (frame.iloc[:, column] - pd.Timestamp("1899-12-30")).dt.days)
    if form == "two header rows":
        return "A,,B,\nDate,PX_LAST,Date,PX_LAST\n" + frame.to_csv(index=False, header=False)
    return frame.to_csv(index=False)


@pytest.mark.parametrize(
    "form", ["plain", "dates last", "other names", "day numbers", "two header rows"]
)
def test_a_column_of_dates_for_each_asset(tmp_path, form):
    (path := tmp_path / "both.csv").write_text(side_by_side(form))
    market = read_market(path, missing="trim")
    with_holiday = PRICES.mask(DAYS[9] == DAYS).ffill()
    expected = pd.DataFrame({"A": with_holiday, "B": PRICES})[2:20]
    pd.testing.assert_frame_equal(
        market.frame,
        (expected / expected.shift())[1:],
        check_names=False,
        check_freq=False,
        check_index_type=False,
    )
    alone = read_market(path, assets=["B"])
    assert list(alone.dates) == list(DAYS[3:])
    np.testing.assert_allclose(alone.relatives[:, 0], RELATIVES[2:])


def test_a_field_is_dated_by_the_column_beside_it(tmp_path):
    (path := tmp_path / "both.csv").write_text(side_by_side("plain"))
    assert list(read_market(path, field="B").dates) == list(DAYS[3:])


def test_prices_that_look_like_dates_stay_prices():
    frame = pd.DataFrame({"A": PRICES, "B": 20110501 + np.arange(25), "C": PRICES})
    assert read_market(frame).assets == ["A", "B", "C"]


def test_a_second_date_that_dates_no_asset_is_left_out():
    frame = pd.DataFrame({"A": PRICES, "B": PRICES, "Settled": DAYS.shift(2)})
    market = read_market(frame)
    assert market.assets == ["A", "B"]
    assert list(market.dates) == list(DAYS[1:])
