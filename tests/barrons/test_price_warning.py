"""Prices given for relatives draw a warning, and relatives draw none."""

import numpy as np
import pandas as pd
import pytest

from barrons import best_crp, play
from barrons.market import look_like_prices
from baselines import CRP
from experiments.config.catalogue import read_group
from experiments.config.component import Component
from experiments.data import DATASETS
from experiments.sweep.stream import stream

pytestmark = pytest.mark.filterwarnings("error")
MARKETS = [Component.from_config(n, {"about": {}, **e}) for n, e in read_group("market").items()]
# They need settings for each size, or stand for another market.
SCRIPTED = ("replay", "campaign", "ftrl_trap", "tuned_siege", "record")
GENERATED = [m for m in MARKETS if m.takes("horizon") and m.name not in SCRIPTED]


def relatives(seed, horizon, n_assets, volatility=0.02):
    return np.random.default_rng(seed).lognormal(0, volatility, (horizon, n_assets))


def test_the_warning_comes_once_names_the_callers_line_and_its_cure_works():
    prices = pd.DataFrame(50 * relatives(0, 100, 3).cumprod(axis=0))
    for call in (lambda given: play(CRP, given).regret, best_crp):
        with pytest.warns(UserWarning, match="look like prices") as caught:
            call(prices)
        assert [warning.filename for warning in caught] == [__file__]
        call((prices / prices.shift()).iloc[1:])


@pytest.mark.parametrize("horizon", [2, 5, 40, 3000])
@pytest.mark.parametrize("level", [0.05, 5, 4000])
def test_prices_far_from_one_are_known_at_any_length(horizon, level):
    for seed in range(20):
        prices = level * relatives(seed, horizon, 2 + seed % 4).cumprod(axis=0)
        assert look_like_prices(prices)
        assert look_like_prices(np.column_stack([np.full(horizon, level), prices]))


def test_most_prices_rebased_to_one_are_known():
    known = [look_like_prices(relatives(seed, 500, 5).cumprod(axis=0)) for seed in range(200)]
    assert np.mean(known) > 0.95


@pytest.mark.parametrize("volatility", [1e-4, 0.02, 0.2])
def test_relatives_draw_no_warning_with_crashes_delistings_or_bills(volatility):
    for seed in range(300):
        horizon = [2, 3, 10, 17, 60, 2000][seed % 6]
        rows = relatives(seed, horizon, 2 + seed % 5, volatility)
        rows[horizon // 2] *= 0.5
        assert not look_like_prices(rows)
        rows[:, 0] = 1.004 + 0.003 * np.sin(np.arange(horizon) / 40)
        assert not look_like_prices(rows)
        rows[horizon // 3 :, -1] = 0
        assert not look_like_prices(rows)


@pytest.mark.parametrize("market", GENERATED, ids=lambda m: m.name)
def test_no_generated_market_looks_like_prices(market):
    for n_assets, horizon in [(2, 4), (2, 20), (3, 50), (5, 600)]:
        for seed, floor in enumerate([0, 0.01, 0.5, 0.9]):
            built = market.build(n_assets=n_assets, horizon=horizon, floor=floor, seed=seed)
            [block] = stream(CRP(n_assets, horizon), built, n_assets, horizon)
            assert not look_like_prices(block.rows)


@pytest.mark.parametrize("name", DATASETS)
def test_the_real_sets_draw_no_warning_and_their_prices_do(name, dataset):
    market = dataset(name)
    play(CRP, market)
    for first in range(market.relatives.shape[1] - 1):
        for rounds in (5, 30, None):
            assert not look_like_prices(market.relatives[:rounds, first : first + 2])
    with pytest.warns(UserWarning, match="look like prices"):
        play(CRP, prices := market.relatives.cumprod(axis=0))
    assert look_like_prices(prices / prices.max())  # under 1, as probabilities are


def test_dates_from_newest_to_oldest_draw_a_warning():
    frame = pd.DataFrame(relatives(0, 9, 2), pd.date_range("2024-01-01", periods=9))
    with pytest.warns(UserWarning, match="newest to oldest"):
        play(CRP, frame[::-1])
    play(CRP, frame)


def test_wild_draws_about_a_low_level_are_no_prices():
    for seed in range(50):
        rows = np.random.default_rng(seed).uniform(0, 1, (150, 2)) * [1e-3, 0.05]
        assert not look_like_prices(rows)


@pytest.mark.parametrize("horizon", [30, 400, 5000])
def test_what_predictors_gave_to_the_outcomes_is_no_price(horizon):
    for seed in range(30):
        rng, n_models = np.random.default_rng(seed), 2 + seed % 4
        about_a_die = rng.lognormal(0, 0.03, (horizon, n_models)) / 6
        unsmoothed = np.where(rng.random(about_a_die.shape) < 0.1, 0, about_a_die)
        # Forecasters who count how often the weather stayed as it was: smooth, between changes.
        stayed = rng.random(horizon) < 0.85
        priors = rng.uniform(1, 9, n_models)
        stays = (np.cumsum(stayed) - stayed)[:, None]
        chances = (stays + priors) / (np.arange(horizon)[:, None] + 2 * priors)
        weather = np.where(stayed[:, None], chances, 1 - chances)
        for rows in (about_a_die, unsmoothed, weather):
            assert not look_like_prices(rows)
