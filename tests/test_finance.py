"""Financial measures against cases worked out in closed form."""

import math

import numpy as np
import pandas as pd
import polars as pl
import pytest
from scipy.optimize import brentq

from experiments.finance import Account, performance, periods_per_year


def measure(portfolios, relatives, periods=252, fees=()):
    return performance(portfolios, relatives, periods_per_year=periods, fees=fees)


def test_half_cash_half_a_stock_that_doubles_and_halves():
    rate = 0.01
    found = measure(np.full((4, 2), 0.5), [[1, 2], [1, 0.5]] * 2, periods=2, fees=[0, rate])
    # Returns are 1/2 and -1/4 in turn, and each round drifts to (1/3, 2/3) or (2/3, 1/3).
    deviation = 3 / 8 * math.sqrt(4 / 3)
    assert found == pytest.approx(
        {
            "wealth": (9 / 8) ** 2,
            "annual_return": 1 / 8,
            "volatility": deviation * math.sqrt(2),
            "sharpe": 1 / 8 / deviation * math.sqrt(2),
            "max_drawdown": 1 / 4,
            "turnover": 1 / 6,
            "wealth_fee_0": (9 / 8) ** 2,
            "wealth_fee_0.01": (9 / 8) ** 2 * (1 - rate / 3) ** 3 / (1 + rate),
        },
        rel=1e-13,
    )


def test_buy_and_hold_trades_only_once():
    relatives = np.random.default_rng(0).uniform(0.8, 1.25, (50, 4))
    holdings = np.vstack([np.ones(4), relatives.cumprod(axis=0)])
    found = measure((holdings / holdings.sum(axis=1, keepdims=True))[:-1], relatives, fees=[0.02])
    assert found["turnover"] == pytest.approx(0, abs=1e-15)
    assert found["wealth_fee_0.02"] == pytest.approx(holdings[-1].mean() / 1.02, rel=1e-13)


def test_a_full_switch_pays_to_sell_and_to_buy():
    found = measure([[1, 0], [0, 1], [1, 0]], np.ones((3, 2)), fees=[0.1])
    assert found["turnover"] == 1
    assert found["wealth_fee_0.1"] == pytest.approx((0.9 / 1.1) ** 2 / 1.1, rel=1e-14)


@pytest.mark.parametrize("rate", [1e-4, 0.03, 0.9])
def test_fees_match_a_ledger_kept_with_a_root_finder(rate):
    rng = np.random.default_rng(1)
    portfolios, relatives = rng.dirichlet(np.full(8, 0.5), 30), rng.uniform(0.5, 2, (30, 8))

    def unspent(invested, target, holdings, total):
        return total - invested - rate * np.abs(invested * target - holdings).sum()

    holdings, total = np.zeros(8), 1.0
    for target, move in zip(portfolios, relatives, strict=True):
        invested = brentq(unspent, 0, total, (target, holdings, total), xtol=1e-300, rtol=1e-15)
        holdings = invested * target * move
        total = holdings.sum()
    found = measure(portfolios, relatives, fees=[rate])[f"wealth_fee_{rate:g}"]
    assert found == pytest.approx(total, rel=1e-11, abs=0)


def test_drawdown_counts_from_the_opening_wealth_and_across_rounds():
    assert measure(np.ones((2, 1)), [[0.5], [4]])["max_drawdown"] == pytest.approx(0.5)
    path = [[2], [0.5], [1.5], [0.4], [10]]
    assert measure(np.ones((5, 1)), path)["max_drawdown"] == pytest.approx(0.7)


def test_steady_growth_has_no_sharpe_ratio():
    portfolios = np.random.default_rng(2).dirichlet(np.ones(3), 24)
    found = measure(portfolios, np.full((24, 3), 1.01), periods=12)
    assert found["annual_return"] == pytest.approx(1.01**12 - 1)
    assert (found["volatility"], found["max_drawdown"]) == (0, 0)
    assert "sharpe" not in found


def test_the_record_ends_at_ruin():
    found = measure([[1, 0], [1, 0], [0, 1]], [[2, 1], [0, 1], [1, 3]], periods=1, fees=[0.01])
    expected = {"wealth": 0, "annual_return": -1, "volatility": math.sqrt(2), "sharpe": 0}
    expected |= {"max_drawdown": 1, "turnover": 0, "wealth_fee_0.01": 0}
    assert found == pytest.approx(expected)


def test_one_round_leaves_out_what_needs_two():
    assert set(measure([[1.0]], [[1.1]])) == {"wealth", "annual_return", "max_drawdown"}


def test_wealth_past_the_range_of_floats_spoils_nothing_else():
    found = measure(np.ones((4, 1)), [[1e200], [1e200], [0.5], [2]], periods=0.01)
    assert found["wealth"] == math.inf
    assert found["annual_return"] == pytest.approx(9)
    assert found["max_drawdown"] == pytest.approx(0.5)
    assert found["sharpe"] == pytest.approx(0.1 * math.sqrt(3) / 2)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"portfolios": [[0.5, 0.6]]}, "round 1 is off the simplex"),
        ({"portfolios": [[math.nan, 1]]}, "off the simplex"),
        ({"portfolios": [[1.0]]}, "T x N"),
        ({"relatives": [[-1, 1]]}, "not negative"),
        ({"periods": 0}, "periods_per_year"),
        ({"fees": [1]}, "basis points"),
    ],
)
def test_bad_input(change, message):
    with pytest.raises(ValueError, match=message):
        measure(**{"portfolios": [[0.5, 0.5]], "relatives": [[1, 1]], **change})


@pytest.mark.parametrize(
    ("step", "periods"),
    [("B", 252), ("D", 365), ("W-FRI", 52), ("BME", 12), ("MS", 12), ("QE", 4), ("YE", 1)],
)
@pytest.mark.parametrize("length", [8, 100])
def test_periods_per_year(step, periods, length):
    assert periods_per_year(pd.date_range("1990-01-01", periods=length, freq=step)) == periods


def test_holidays_other_weekends_and_no_dates_give_trading_days():
    days = pd.bdate_range("2001-01-01", periods=300)
    assert periods_per_year(days.delete([5, 40, 41, *range(180, 186)])) == 252
    assert periods_per_year((days - pd.Timedelta(days=1)).tz_localize("Asia/Riyadh")) == 252
    assert periods_per_year(None) == 252


@pytest.mark.parametrize(
    ("step", "length"), [("h", 99), ("2D", 99), ("2W", 99), ("-1D", 9), ("D", 1)]
)
def test_other_spacings_ask(step, length):
    with pytest.raises(ValueError, match="set periods_per_year="):
        periods_per_year(pd.date_range("2020-01-01", periods=length, freq=step))


def test_free_cash_spares_its_side_of_each_trade():
    trades, flat = [[0.5, 0.5], [1, 0], [0, 1], [1, 0]], np.ones((4, 2))
    # Buy half in stock, sell it, buy all in stock, sell it.
    expected = 1 / 1.05 * 0.95 / 1.1 * 0.9
    for relatives, cash in ((flat, 0), (pd.DataFrame(flat, columns=["bill", "oak"]), "bill")):
        found = performance(trades, relatives, periods_per_year=1, fees=[0.1], cash=cash)
        assert found["wealth_fee_0.1"] == pytest.approx(expected, rel=1e-14)
    for cash in (2, -1, True, "bill"):
        with pytest.raises(ValueError, match="not among the assets"):
            Account(trades, flat, cash)


def test_break_even_fee_in_closed_form():
    # Nine full switches, each into the asset that then gains 2%; holding gains 2% five times.
    trades = np.tile(np.eye(2), (5, 1))
    relatives = 1 + 0.02 * trades
    kept = 1.02 ** (-5 / 9)
    assert Account(trades, relatives).break_even_fee() == pytest.approx((1 - kept) / (1 + kept))
    assert Account(1 - trades, relatives).break_even_fee() == 0
    assert Account([[1, 0]] * 2, [[2, 1]] * 2).break_even_fee() == math.inf
    assert Account([[1, 0]] * 2, [[0, 1]] * 2).break_even_fee() == 0


def test_labelled_frames_are_aligned_or_refused():
    rng, days = np.random.default_rng(2), pd.bdate_range("2024-01-01", periods=6)
    weights = pd.DataFrame(rng.dirichlet(np.ones(3), 6), days, list("abc"))
    relatives = pd.DataFrame(rng.uniform(0.5, 2, (6, 3)), days, list("abc"))
    expected = measure(weights.to_numpy(), relatives.to_numpy(), fees=[0.01])
    shuffled = relatives.iloc[[1, 2, 3, 4, 5, 0]][list("bca")]
    assert measure(weights, shuffled, fees=[0.01]) == pytest.approx(expected, rel=1e-13)
    with pytest.raises(ValueError, match=r"the assets .* 'c'"):
        measure(weights, relatives.rename(columns={"c": "d"}))
    with pytest.raises(ValueError, match=r"the dates .*to_numpy"):
        measure(weights.shift(freq="B"), relatives)
    assert measure(weights.shift(freq="B").to_numpy(), relatives, fees=[0.01]) == expected


DAYS = pd.bdate_range("2024-01-01", periods=60, name="day")
MOVES = pd.DataFrame(np.random.default_rng(0).lognormal(0, 0.02, (60, 2)), DAYS, ["oak", "ash"])
HELD = pd.DataFrame(np.random.default_rng(1).dirichlet([1, 1], 60), DAYS, ["oak", "ash"])


def test_prices_draw_one_warning_which_names_the_callers_line():
    prices = 50 * MOVES.cumprod()
    with pytest.warns(UserWarning, match="look like prices") as caught:
        performance(HELD, prices, periods_per_year=252, fees=[])
        Account(HELD, prices)
    assert [warning.filename for warning in caught] == [__file__] * 2


@pytest.mark.filterwarnings("error")
def test_polars_frames_are_paired_by_their_labels_too():
    moves = pl.from_pandas(MOVES.reset_index()).select("ash", "day", "oak").reverse()
    settings = {"periods_per_year": periods_per_year(moves["day"].sort()), "fees": [0.01]}
    found = performance(pl.from_pandas(HELD.reset_index()), moves, cash="ash", **settings)
    assert found == pytest.approx(performance(HELD, MOVES, cash="ash", **settings), rel=1e-12)


def test_a_missing_value_is_refused_by_its_round():
    with pytest.raises(ValueError, match="missing, but that of asset 1 in round 1"):
        performance(HELD, MOVES.astype("Float64").shift(), periods_per_year=252, fees=[])
    with pytest.raises(ValueError, match=r"round 1 is off the simplex.*missing"):
        performance(HELD.astype("Float64").shift(), MOVES, periods_per_year=252, fees=[])


def test_whole_numbers_are_not_taken_for_days():
    assert periods_per_year(pd.RangeIndex(1, 500)) == 252
    for labels in (range(1990, 2020), range(20240101, 20240131), ["first", "second"]):
        with pytest.raises(ValueError, match="set periods_per_year"):
            periods_per_year(pd.Index(labels))
