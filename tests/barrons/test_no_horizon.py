"""`horizon=None`: who plays on, who restarts, and when. The contract test covers the rest."""

import math

import numpy as np
import pytest

import barrons
import baselines
from barrons import AdaBarrons, Barrons, Restarting, SolverError, play
from baselines import BISONS, EG, LBOMD, OGD, ONS, SoftBayes, UniversalPortfolio
from baselines.bisons_practical import practical_bisons

ROWS = np.random.default_rng(0).lognormal(0, 0.5, (3200, 2))
SQUARED = [(Barrons, {}), (AdaBarrons, {}), (AdaBarrons, {"eta": 1.0}), (BISONS, {})]
SQUARED += [(practical_bisons, {}), (baselines.PAEDONS, {})]
DOUBLED = [(EG, {"floor": 0.1}), (EG, {"floor": 0, "eta": 0.1}), (ONS, {"floor": 0}), (OGD, {})]
DOUBLED += [(SoftBayes, {}), (LBOMD, {}), (baselines.LBAdaCurvONS, {})]
UNTUNED = [(EG, {}), (EG, {"floor": 0.1, "eta": 0.1}), (ONS, {"floor": 0, "mix": 0.1})]
UNTUNED += [(ONS, {"floor": 0.1}), (OGD, {"eta": 0.01}), (LBOMD, {"eta": 0.1})]
UNTUNED += [(BISONS, {"bias": 9}), (SoftBayes, {"anytime": True}), (SoftBayes, {"eta": 0.1})]
UNTUNED += [(baselines.FTRL, {}), (baselines.PAMR, {})]


@pytest.mark.parametrize(
    ("make", "settings", "guesses"),
    [(*case, [1024, 1024**2]) for case in SQUARED]
    + [(*case, [1024, 2048, 4096]) for case in DOUBLED],
)
def test_a_tuned_learner_is_a_new_one_for_each_guess(make, settings, guesses):
    pieces = np.split(ROWS, np.cumsum(guesses[:-1]))
    parts = [make(2, guess, **settings) for guess in guesses]
    expected = [play(part, rows).portfolios for part, rows in zip(parts, pieces, strict=True)]
    learner = make(2, None, **settings)
    assert np.array_equal(play(learner, ROWS).portfolios, np.vstack(expected))
    assert (learner.horizon, learner.rounds_played, learner.guess) == (None, 3200, guesses[-1])


@pytest.mark.parametrize(("cls", "settings"), UNTUNED)
def test_a_learner_that_is_not_tuned_by_the_horizon_plays_on(cls, settings):
    learner, rows = cls(2, None, **settings), ROWS[:1100]
    assert type(learner) is cls
    assert np.array_equal(play(learner, rows).portfolios, play(cls, rows, **settings).portfolios)


@pytest.mark.parametrize("prior", [0.5, 1.0])
@pytest.mark.parametrize("leads", [0.0, 0.3])
def test_the_universal_portfolio_stays_exact(prior, leads):
    """On one-winner rows it is Laplace's rule. The lead changes, so lost nodes must come back."""
    first_wins = np.random.default_rng(0).random(9000) < np.repeat([leads, 0.95], 4500)
    run = play(UniversalPortfolio(2, None, prior=prior), np.eye(2)[1 - first_wins])
    wins_before = first_wins.cumsum() - first_wins
    expected = (wins_before + prior) / (np.arange(9000) + 2 * prior)
    np.testing.assert_allclose(run.portfolios[:, 0], expected, rtol=1e-8)


def test_restarts_count_from_the_start_of_the_game():
    learner, first, second = (AdaBarrons(2, t, eta=1.0) for t in (None, 1024, 1024**2))
    for player, rows in ((learner, ROWS), (first, ROWS[:1024]), (second, ROWS[1024:])):
        play(player, rows)
    assert second.restarts
    assert learner.restarts == [*first.restarts, 1024, *(1024 + t for t in second.restarts)]
    assert (learner.eta, learner.beta) == (1.0, second.beta)
    assert learner.diagnostics() == second.diagnostics()


def test_the_first_guess_is_one_that_the_bound_covers(monkeypatch):
    assert BISONS(10, None).guess == 110 * 10**2
    monkeypatch.setattr(barrons.base, "FIRST_GUESS", 2)
    assert Barrons(4, None).guess == 5


def test_every_way_of_asking_gives_the_same_learner():
    learner = SoftBayes(2, None)
    for same in (SoftBayes(horizon=None, n_assets=2), eval(repr(learner))):
        assert repr(same) == repr(learner)
    assert np.array_equal(
        play(SoftBayes, ROWS, horizon=None).portfolios, play(learner, ROWS).portfolios
    )
    with pytest.raises(ValueError, match="gamma"):
        AdaBarrons(2, None, gamma=-1)


class Leaning:
    """Shows its horizon in its portfolio."""

    def __init__(self, n_assets, horizon, fails_at=math.inf):
        self.portfolio, self.fails_at = [1 / horizon, 1 - 1 / horizon], fails_at

    def update(self, relatives):
        if relatives[0] == self.fails_at:
            raise SolverError("no step")


def test_a_learner_of_ones_own_can_be_wrapped():
    for growth, guesses in (("double", [2, 4, 8]), ("square", [2, 4, 16])):
        run = play(Restarting(Leaning, 2, growth=growth, first_guess=2), ROWS[:9])
        assert (1 / run.portfolios[:, 0]).tolist() == np.repeat(guesses, [2, 4, 3]).tolist()
    with pytest.raises(ValueError, match="'double' or 'square'"):
        Restarting(Leaning, 2, growth="cube")
    with pytest.raises(SolverError, match="from round 3, no step"):
        play(Restarting(Leaning, 2, first_guess=2, fails_at=ROWS[3, 0]), ROWS)
