"""What every learner promises, checked on all of them.

The empirical strategies keep all of it but one part: they heed the scale of each round.
"""

import copy
import inspect
import math
import pickle

import numpy as np
import pandas as pd
import pytest

import barrons
import baselines
from barrons import play
from baselines.empirical.strategy import Strategy

HORIZON = 60
LEARNERS = [(cls, {}) for cls in (barrons.Barrons, barrons.AdaBarrons)]
LEARNERS += [(getattr(baselines, name), {}) for name in baselines.__all__]
LEARNERS += [
    (barrons.AdaBarrons, {"eta": 1.0}),
    (barrons.AdaBarrons, {"eta": 1.0, "lazy": False}),
    (barrons.AdaBarrons, {"eta": 0.5, "barrier": False}),
    (barrons.AdaBarrons, {"eta": 0.5, "rising_rates": False}),
    (baselines.EG, {"floor": 0}),
    (baselines.ONS, {"floor": 0}),
    (baselines.ONS2006, {"mix": 0.1}),
    (baselines.PAEDONS, {"eta": 1.0}),
    (baselines.SoftBayes, {"anytime": True}),
]


@pytest.fixture(params=LEARNERS, ids=lambda case: f"{case[0].__name__}{case[1] or ''}")
def learner_class(request):
    return request.param


@pytest.fixture(params=[2, 4])
def n_assets(request):
    return request.param


@pytest.fixture(params=[HORIZON, None])
def horizon(request, monkeypatch):
    """With none, the guesses run out within the game."""
    for module in (barrons.base, baselines.universal_portfolio):
        monkeypatch.setattr(module, "FIRST_GUESS", 5)
    return request.param


@pytest.fixture
def make(learner_class, n_assets, horizon):
    cls, arguments = learner_class
    if "particles" in inspect.signature(cls).parameters:
        arguments = {**arguments, "particles": 512}
    return lambda: cls(n_assets, horizon, **arguments)


@pytest.fixture
def market(n_assets):
    random = np.random.default_rng(n_assets)
    rows = random.lognormal(0, 0.5, (HORIZON, n_assets))
    rows[random.random(HORIZON) < 0.2, -1] = 0.0
    rows[30:40] = rows[29]
    return rows


def test_starts_uniform_and_stays_on_the_simplex(make, market, n_assets):
    portfolios = play(make(), market).portfolios
    assert portfolios[0] == pytest.approx(1 / n_assets, abs=1e-12)
    assert portfolios.min() >= 0
    assert portfolios.sum(axis=1) == pytest.approx(1, abs=1e-12)


def test_does_not_look_ahead(make, market):
    other = market.copy()
    other[25:] = market[25:, ::-1] + 0.1
    assert np.array_equal(play(make(), market).portfolios[:26], play(make(), other).portfolios[:26])


def test_only_the_empirical_strategies_heed_the_scale_of_each_round(make, market):
    scales = 10.0 ** np.random.default_rng(1).uniform(-200, 200, HORIZON)
    plain, scaled = play(make(), market), play(make(), market * scales[:, None])
    if isinstance(make(), Strategy):
        assert scaled.portfolios != pytest.approx(plain.portfolios, abs=0.01)
        return
    assert scaled.portfolios == pytest.approx(plain.portfolios, abs=1e-9)
    assert scaled.log_wealth == pytest.approx(plain.log_wealth + np.log(scales).sum(), abs=1e-7)
    assert scaled.regret == pytest.approx(plain.regret, abs=1e-7)


def test_play_is_update_round_by_round(make, market):
    run, learner = play(make(), pd.DataFrame(market)), make()
    for row, expected in zip(market, run.portfolios, strict=True):
        assert np.array_equal(learner.portfolio, expected)
        learner.update(row.tolist())
    payoffs = (run.portfolios * market).sum(axis=1)
    wanted = np.log(payoffs).sum() if payoffs.all() else -math.inf
    assert run.log_wealth == pytest.approx(wanted)


def test_bad_input_leaves_the_state_untouched(make, market, n_assets, horizon):
    learner, ones = make(), [1.0] * (n_assets - 1)
    play(learner, market[:20])
    learner.portfolio[:] = 7.0
    for row in ([-1, *ones], [math.nan, *ones], [math.inf, *ones], [0] * n_assets, ones, "ab"):
        with pytest.raises(ValueError, match="relative"):
            learner.update(row)
    with pytest.raises(ValueError, match="round 3"):
        play(learner, [market[0], market[1], [-1, *ones]])
    if horizon:
        with pytest.raises(ValueError, match="horizon"):
            play(learner, market)
    assert np.array_equal(
        play(learner, market[20:]).portfolios, play(make(), market).portfolios[20:]
    )


def test_a_copy_carries_on_alike(make, market):
    learner = make()
    play(learner, market[:20])
    twin = copy.deepcopy(learner)
    assert np.array_equal(play(twin, market[20:]).portfolios, play(learner, market[20:]).portfolios)


def test_a_game_saved_and_loaded_between_its_pieces_is_one_game(make, market):
    saved, pieces = pickle.dumps(make()), []
    for rows in np.split(market, [1, 4, 5, 6, 20, 30, 47]):
        learner = pickle.loads(saved)
        pieces.append(play(learner, rows).portfolios)
        saved = pickle.dumps(learner)
    assert np.array_equal(np.vstack(pieces), play(make(), market).portfolios)


@pytest.mark.parametrize("size", [(1, 10), (2.5, 10), (3, 0), (3, math.inf), ("3", 10)])
def test_refuses_a_bad_size(learner_class, size):
    cls, arguments = learner_class
    with pytest.raises(ValueError, match="whole number"):
        cls(*size, **arguments)
