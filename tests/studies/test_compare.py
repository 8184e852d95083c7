"""`compare`: the numbers of `play` and `performance`, honest labels, and its pictures."""

import math
from functools import partial

import matplotlib as mpl
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import polars as pl
import pytest
from matplotlib.figure import Figure

from barrons import AdaBarrons, play
from baselines import CRP, EG, OGD, PAMR, BuyAndHold, SoftBayes
from experiments import compare
from experiments.finance import performance
from experiments.studies.comparison import measure

FRAME = pd.DataFrame(
    np.random.default_rng(0).lognormal(0, 0.1, (130, 3)),
    pd.date_range("2024-01-05", periods=130, freq="W", name="day"),
    ["oak", "ash", "yew"],
)


class Fragile:
    portfolio = (0.5, 0.5, 0.0)

    def __init__(self, n_assets):
        pass

    def update(self, relatives):
        raise RuntimeError("<broken>")


@pytest.fixture
def ax():
    return Figure().add_subplot()


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("market", [FRAME, pl.from_pandas(FRAME.reset_index())])
def test_the_numbers_are_those_of_play_and_performance(market):
    result = compare([AdaBarrons, EG, "soft_bayes"], market)
    assert list(result.runs) == ["Ada-BARRONS", "EG, η = 0.05", "Soft-Bayes"]
    for label, cls in zip(result.runs, (AdaBarrons, EG, SoftBayes), strict=True):
        run = play(cls, FRAME)
        expected = performance(run.weights, FRAME, periods_per_year=52, fees=[0.001, 0.005])
        expected |= {"regret": run.regret, "status": "ok"}
        assert result.table.loc[label, list(expected)].to_dict() == expected
        assert np.array_equal(result.runs[label].portfolios, run.portfolios)


def test_the_options_reach_the_game_and_the_measures():
    options = {"fees": [0.01], "periods_per_year": 7, "cash": "ash"}
    row = compare({"mine": PAMR}, FRAME, rebalance_every=4, **options).table.loc["mine"]
    expected = performance(play(PAMR, FRAME, rebalance_every=4).weights, FRAME, **options)
    assert row[list(expected)].to_dict() == expected


def test_the_class_and_the_config_of_eg_are_told_apart():
    result = compare([EG, "eg"], FRAME)
    floor = (FRAME.min(axis=1) / FRAME.max(axis=1)).min()
    assert result.runs["eg"].log_wealth == play(EG, FRAME, floor=floor).log_wealth
    customary, tuned = result.table["note"]
    assert "no guarantee" in customary and "not told the market's floor" in customary
    assert f"floor of {floor:.3g}, in hindsight" in tuned


def test_a_label_shows_settings_that_no_config_has(ax):
    learners = [partial(AdaBarrons, eta=0.0123), OGD, AdaBarrons(3, None), CRP, CRP(3, 999)]
    result = compare(learners, FRAME)
    changed, untold, *rest = result.table.index
    assert (changed, untold) == ("Ada-BARRONS (eta=0.0123)", "OGD (floor=None)")
    assert rest == ["Ada-BARRONS, no horizon", "Uniform CRP", "Uniform CRP (2)"]
    assert result.table["note"].iloc[-1] == "told a horizon of 999"
    lines = result.plot(ax).lines
    dashed = {line.get_label().split(" †")[0] for line in lines if line.get_linestyle() == "--"}
    assert dashed == {changed, untold}
    assert len({line.get_color() for line in lines}) == 5
    with pytest.raises(KeyError, match=r"'CRP' does not name one learner.*Uniform CRP \(2\)"):
        result.runs["CRP"]


def test_an_instance_is_left_as_it_was():
    learner = EG(3, 130)
    first, second = (compare([learner], FRAME).table for _ in range(2))
    assert learner.rounds_played == 0 and first.equals(second)


def test_a_failure_or_a_ruin_is_a_row_that_says_so(ax):
    market = FRAME.copy()
    market.iloc[50, 0] = 0.0
    all_in = partial(CRP, weights=[1, 0, 0])
    result = compare({"a": Fragile, "b": all_in, "c": "ogd", "d": BuyAndHold}, market)
    table = result.table
    assert table["status"].tolist() == ["failed", "ruined", "failed", "ok"]
    assert table["note"]["a"] == "RuntimeError: <broken>" and "floor 0" in table["note"]["c"]
    assert table.loc["b", ["wealth", "regret"]].tolist() == [0, math.inf]
    assert list(result.errors) == ["a", "c"] and "&lt;broken&gt;" in result._repr_html_()
    assert "a: RuntimeError: <broken>" in repr(result)
    legend = [text.get_text() for text in result.plot(ax).get_legend().get_texts()]
    assert "ruined" in legend[1] and legend[2] == "a: failed"
    with pytest.raises(KeyError, match=r"a failed.*broken"):
        result.plot_weights("a")


@pytest.mark.parametrize(
    ("learners", "options", "message"),
    [
        ([], {}, "no learners"),
        ([EG, "soft_base"], {}, "did you mean 'soft_bayes'"),
        ([EG], {"fees": [2]}, "the fee 2"),
        ([EG], {"cash": "elm"}, "not among the assets"),
    ],
)
def test_the_callers_mistakes_are_raised(learners, options, message):
    with pytest.raises(ValueError, match=message):
        compare(learners, FRAME, **options)


def test_a_name_is_a_data_set(monkeypatch):
    monkeypatch.setattr(measure, "load_dataset", {"djia": FRAME}.get)
    assert compare("crp", "djia").table["wealth"].item() == pytest.approx(FRAME.mean(axis=1).prod())


def test_prices_draw_one_warning():
    with pytest.warns(UserWarning, match="look like prices") as caught:
        compare([EG, CRP], 100 * FRAME.cumprod())
    assert [warning.filename for warning in caught] == [__file__]


def test_long_work_shows_progress(monkeypatch, capsys):
    monkeypatch.setattr(measure, "_QUIET_SECONDS", 0)
    compare([CRP], FRAME, progress=False)
    assert not capsys.readouterr().err
    compare([CRP, EG], FRAME)
    assert "/260" in capsys.readouterr().err


def test_the_plots_draw_the_runs(ax):
    result, values = compare([BuyAndHold, CRP], FRAME), FRAME.cumprod()
    held, uniform = values.mean(axis=1), FRAME.mean(axis=1).cumprod()
    for over_uniform, expected in ((True, held / uniform), (False, held)):
        ax.clear()
        (line,) = result.plot(ax, only=["BuyAndHold"], over_uniform=over_uniform).lines
        np.testing.assert_allclose(np.exp(line.get_ydata()), expected)
        assert list(line.get_xdata()) == list(FRAME.index)

    ax.clear()
    assert result.plot_weights("Buy and hold", ax) is ax
    weights = result.runs["BuyAndHold"].weights
    lowest = ax.get_legend().get_texts()[-1].get_text()
    assert lowest == weights.mean().idxmax() and "over 2 rounds" in ax.get_ylabel()
    top = ax.collections[0].get_paths()[0].vertices[:, 1].max()
    assert top == pytest.approx(weights[lowest].to_numpy().reshape(-1, 2).mean(axis=1).max())


def test_the_plots_change_no_setting():
    plt.switch_backend("agg")
    result, before = compare([EG], FRAME), dict(mpl.rcParams)
    assert result.plot().figure is not result.plot_weights("EG").figure
    plt.close("all")
    assert dict(mpl.rcParams) == before
