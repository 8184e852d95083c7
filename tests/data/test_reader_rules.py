"""Rules that go by a file's values, so that they hold whatever its columns are called."""

import ast
import bz2
import gzip
import lzma
import re
import shutil

import numpy as np
import pandas as pd
import pytest

from experiments.data import read_market, table

DAYS = pd.bdate_range("2022-12-01", periods=40, name="Date")
DRAWS = np.random.default_rng(0).lognormal(0, 0.015, (40, 2))
TRUE = pd.DataFrame(60 * DRAWS.cumprod(axis=0), DAYS, ["ASH", "ELM"])
ASH, RELATIVES = TRUE["ASH"], DRAWS[1:]
SHARES = pd.Series(4e6 + 5e4 * np.random.default_rng(1).integers(-2, 3, 40).cumsum(), DAYS)


def running(split, dividend=0.0):
    """What the quoted price must be multiplied by to give the true one."""
    return pd.Series(1.0, DAYS).mask(DAYS[17] <= DAYS, split) / (1 - dividend * (DAYS[30] <= DAYS))


def bars(close, **more):
    fields = {"Open": close.shift().bfill(), "High": close * 1.02, "Low": close * 0.97}
    return pd.DataFrame({**fields, "Close": close, "Volume": SHARES / 100, **more})


ADJUSTERS = {
    "adjusted price": lambda f: ASH / f.iloc[-1],
    "rounded index": lambda f: (ASH * 17).round(2),
    "market value": lambda f: ASH * SHARES.where(DAYS.day_of_week == 3).ffill(),
    "multiplier": lambda f: 3.7 * f,
    "divisor": lambda f: f.iloc[-1] / f,
    "ratio among ones": lambda f: (f / f.shift()).fillna(1),
    "inverse among zeros": lambda f: (f.shift() / f).fillna(1).replace(1, 0),
    "ratio among blanks": lambda f: (f / f.shift()).replace(1, np.nan),
    "ratio in words": lambda f: (f / f.shift()).map({1.5: "3:2", 1.25: "5-for-4", 0.1: "1/10"}),
}


@pytest.mark.parametrize("split", [1.5, 1.25, 0.1])
@pytest.mark.parametrize("form", ADJUSTERS)
def test_a_split_is_undone_by_any_column_that_shows_it(caplog, form, split):
    factor = running(split)
    market = read_market(bars(ASH / factor, xq=ADJUSTERS[form](factor)))
    np.testing.assert_allclose(market.relatives[:, 0], RELATIVES[:, 0], atol=2e-5)
    assert "'xq'" in caplog.text


@pytest.mark.parametrize("layout", ["long", "wide"])
@pytest.mark.parametrize("names", [["xq"], ["ratio", "xq"], ["xq", "level"], ["level"]])
def test_several_columns_adjust_each_split_and_dividend_once(layout, names):
    factors = pd.DataFrame({"ASH": running(1.5, 0.01), "ELM": running(1, 0.02)})
    ratios = (factors / factors.shift()).where(lambda ratio: ratio > 1.2, 1)
    fields = {"close": TRUE / factors, "xq": factors, "ratio": ratios, "level": TRUE}
    frame = pd.concat({name: fields[name] for name in ["close", *names]}, axis=1)
    if layout == "long":
        frame = pd.DataFrame({name: fields[name].stack() for name in ["close", *names]})
    np.testing.assert_allclose(read_market(frame).relatives, RELATIVES)


UNRELATED = {
    "the split of prices that are adjusted": (running(2) / running(2).shift()).fillna(1),
    "their factor": running(2),
    "the raw price": ASH / running(2, 0.01),
    "shares": SHARES,
    "shares, only issued": SHARES.cummax(),
    "market value across a merger": ASH * SHARES.cummax() * running(1.6),
    "a dividend": pd.Series(0.8, DAYS[[30]]),
    "the month": pd.Series(DAYS.month, DAYS),
    "a benchmark": TRUE["ELM"],
}


@pytest.mark.parametrize("case", UNRELATED)
def test_other_columns_leave_the_prices_alone(caplog, case):
    market = read_market(bars(ASH, xq=UNRELATED[case]))
    np.testing.assert_allclose(market.relatives[:, 0], RELATIVES[:, 0])
    assert not caplog.text


def test_a_close_and_one_unknown_column_are_one_asset(caplog):
    market = read_market(pd.DataFrame({"Close": ASH / running(1.5), "xq": running(1.5)}))
    np.testing.assert_allclose(market.relatives, RELATIVES[:, :1])
    assert "took Close, xq for one asset's fields" in caplog.text


def test_small_steps_of_an_unknown_factor_are_only_warned_of(caplog):
    quoted = ASH / running(1, 0.01)
    market = read_market(bars(quoted, xq=7 * running(1, 0.01)))
    np.testing.assert_allclose(market.relatives[:, 0], (quoted / quoted.shift())[1:])
    assert "kept the prices, though the return by 'xq'" in caplog.text


def fund(names, shares=SHARES, unit=1):
    columns = [ASH.round(4), shares, (ASH * shares / unit).round(2)]
    return pd.DataFrame(dict(zip(names, columns, strict=True)))


@pytest.mark.parametrize("price", ["NAV", "Unit price", "NAV per share (EUR)"])
@pytest.mark.parametrize(("shares", "unit"), [(SHARES, 1), (SHARES, 1e6), (SHARES * 0 + 7e5, 1e3)])
def test_the_factors_of_a_funds_size_are_not_assets(caplog, price, shares, unit):
    market = read_market(fund([price, "uu", "vv"], shares, unit).iloc[:, ::-1].assign(ELM=TRUE.ELM))
    assert market.assets == [price, "ELM"]
    np.testing.assert_allclose(market.relatives, RELATIVES, atol=1e-5)
    assert "vv" in caplog.text


def test_a_funds_split_is_undone_by_its_size():
    frame = fund(["NAV", "uu", "vv"], SHARES * 0 + 7e5)
    frame = frame.assign(NAV=ASH / running(1.5), uu=frame.uu * running(1.5))
    np.testing.assert_allclose(read_market(frame).relatives[:, 0], RELATIVES[:, 0])


def test_columns_that_may_be_assets_are_kept_with_a_warning(caplog):
    crossed = TRUE.assign(CROSS=ASH / TRUE.ELM)
    assert read_market(crossed).assets == ["ASH", "ELM", "CROSS"]
    assert "ELM, CROSS, ASH determine each other" in caplog.text
    assert read_market(pd.DataFrame({"uu": ASH / running(1.5), "vv": ASH})).assets == ["uu", "vv"]
    assert "uu, vv determine each other" in caplog.text
    caplog.clear()
    read_market(crossed, assets=list(crossed))
    read_market(TRUE.assign(twin=ASH, cash=1.0))
    assert not caplog.text


def folder(tmp_path, frames):
    for name, frame in frames.items():
        frame.to_csv(tmp_path / f"{name}.csv")
    return tmp_path


def labelled(asset, start, step):
    dates = pd.date_range(start, periods=40, freq=step, name="Date")
    return TRUE[asset].set_axis(dates).rename("Close")


@pytest.mark.parametrize("layout", ["folder", "long", "wide"])
@pytest.mark.parametrize(
    ("start", "steps"),
    [
        ("2001-01-01", ("MS", "ME")),
        ("2001-01-01", ("BME", "ME")),
        ("2001-01-01", ("QS", "BQE")),
        ("1971-01-01", ("YS", "YE")),
        ("2001-01-01", ("W-MON", "W-FRI")),
        ("2001-01-01", ("W-FRI", "W-SUN")),
        ("2000-12-31", ("W-SUN", "W-FRI")),
    ],
    ids=str,
)
def test_series_of_one_period_join_by_period(tmp_path, caplog, layout, start, steps):
    series = {name: labelled(name, start, step) for name, step in zip(TRUE, steps, strict=True)}
    given = folder(tmp_path, series) if layout == "folder" else pd.concat(series)
    market = read_market(given.unstack(0) if layout == "wide" else given)
    np.testing.assert_allclose(market.relatives, RELATIVES)
    assert list(market.dates) == list(np.maximum(*(each.index for each in series.values()))[1:])
    assert "joined the assets by" in caplog.text


def test_a_month_that_one_series_lacks_is_a_gap():
    late = labelled("ELM", "2001-01-01", "MS")[1:]
    given = pd.concat({"ASH": labelled("ASH", "2001-01-01", "ME"), "ELM": late})
    np.testing.assert_allclose(read_market(given, missing="trim").relatives, RELATIVES[1:])


def test_series_that_never_meet_are_refused_whatever_the_policy():
    starts = {"ASH": "2001-01-01", "ELM": "2001-01-06"}
    given = pd.concat({name: labelled(name, start, "10D") for name, start in starts.items()})
    with pytest.raises(ValueError, match="take turns to be quoted; give them the same dates"):
        read_market(given, missing="cash")


@pytest.mark.parametrize("form", [gzip, bz2, lzma, "zip", "gztar", "feather"], ids=str)
def test_packed_files_and_their_limit(tmp_path, monkeypatch, form):
    path = tmp_path / "packed"
    if form == "feather":
        TRUE.to_feather(path)
    elif isinstance(form, str):
        (inner := tmp_path / "in" / "side").mkdir(parents=True)
        folder(inner, dict(TRUE.items()))
        path = shutil.make_archive(path, form, inner.parent)
    else:
        path.write_bytes(form.compress(TRUE.to_csv().encode()))
    market = read_market(path)
    np.testing.assert_allclose(market.relatives, RELATIVES)
    assert (market.assets, list(market.dates)) == (["ASH", "ELM"], list(DAYS[1:]))
    monkeypatch.setattr(table, "MAX_BYTES", len(TRUE.to_csv()) - 1)
    with pytest.raises(ValueError, match="past the limit"):
        read_market(path)


@pytest.mark.parametrize("form", ["days", "days in the names", "zipped days", "years"])
def test_files_that_are_pieces_of_one_table(tmp_path, form):
    long = TRUE[18:24].stack().rename_axis(["Date", "Papier"]).rename("Kurs").reset_index()
    for day, rows in long.groupby("Date") if form != "years" else ():
        rows = rows.drop(columns="Date") if form == "days in the names" else rows
        name = f"eod_{day:%d%b%Y}.csv" + ".zip" * (form == "zipped days")
        rows.to_csv(tmp_path / name, index=False, date_format="%d/%m/%Y")
    if form == "years":
        folder(tmp_path, {f"all {y}": rows for y, rows in TRUE[18:24].groupby(lambda d: d.year)})
    np.testing.assert_allclose(read_market(tmp_path).relatives, RELATIVES[18:23])
    np.testing.assert_allclose(read_market(tmp_path, assets="ELM").relatives, RELATIVES[18:23, 1:])


def test_a_fault_in_a_piece_is_placed_in_its_file(tmp_path):
    folder(tmp_path, {"2022": TRUE[:22], "2023": TRUE[22:].replace(ASH.iloc[23], -1)})
    with pytest.raises(ValueError, match="line 3 of 2023, column 'ASH'"):
        read_market(tmp_path)


def offers(error):
    """Each set of options that a refusal spells out."""
    pattern = r"(\w+)=('[^']*'|\[.*?\]|\w+)"
    found = (re.findall(pattern, offer) for offer in str(error).split("; ")[-1].split(", or "))
    return [{name: ast.literal_eval(value) for name, value in each} for each in found if each]


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        (pd.DataFrame(RELATIVES), [{"kind": "relatives"}, {"kind": "prices"}]),
        (TRUE.replace(ASH.iloc[3], -5), []),
        (fund(["uu", "vv", "ww"]), [{"assets": ["uu"]}]),
        (TRUE.assign(ELM=np.nan), [{"missing": "drop"}, {"missing": "cash"}]),
        (
            pd.DataFrame(RELATIVES - 1).shift(1)[[0]].assign(B=0.01),
            [{"kind": "returns", "missing": "trim"}],
        ),
    ],
)
def test_advice_was_tried_on_the_file(given, expected):
    with pytest.raises(ValueError, match=r"^the data frame") as refusal:
        read_market(given)
    offered = offers(refusal.value)
    assert all(cure in offered for cure in expected) and bool(offered) == bool(expected)
    for cure in offered:
        assert len(read_market(given, **cure).relatives)


def test_a_second_fault_that_stops_every_cure_is_named():
    frame = (
        TRUE[:3].set_axis(["01/01/2023", "01/02/2023", "01/03/2023"]).replace(ASH.iloc[1], np.inf)
    )
    with pytest.raises(ValueError, match=r"ambiguous[^=]*besides.* is infinite"):
        read_market(frame)


@pytest.mark.parametrize(
    ("step", "rate", "warns"),
    [
        ("B", 0.03, True),
        ("B", 1e-4, False),
        ("ME", 0.03, True),
        ("ME", 0.004, False),
        ("YE", 0.03, False),
    ],
)
def test_a_yearly_rate_for_shorter_rounds_draws_a_warning(caplog, step, rate, warns):
    market = read_market(labelled("ASH", "1980-01-01", step), cash=rate)
    assert market.relatives[0, 1] == 1 + rate
    assert ("yearly rate" in caplog.text) == warns
