"""What the searches propose is lawful, and they find the weaknesses that are known."""

import numpy as np
import pytest

from barrons import AdaBarrons
from experiments.attacks.book import Book, Size, our_market
from experiments.attacks.families import families
from experiments.attacks.phases import phase_at, point_of
from experiments.attacks.search import ANY, brief, search
from experiments.config.component import Component
from experiments.config.schema import About
from experiments.markets.campaign import Campaign, Phase
from experiments.markets.decoy import Decoy
from experiments.sweep.cell import Cell
from experiments.sweep.game import play_cell
from experiments.sweep.stream import stream


def cell(eta, *size, market=None):
    learner = Component("ada", "barrons.AdaBarrons", {"eta": eta}, About())
    return Cell(learner, market or our_market("leader", {}), *size, 0, "newton", "", {})


@pytest.mark.parametrize(
    ("size", "settings", "regret"),
    [
        ((2, 10**4, 0.0), (1.5, 7, 0.9), 129.8315),  # These two are from 40-digit arithmetic.
        ((2, 10**5, 0.0), (1.5, 10, 0.9), 881.8881),
        ((2, 10**5, 0.01), (1.5, 7, 0.9), 349.10),
        ((5, 10**4, 0.0), (0.6, 8, 0.4), 584.06),
    ],
)
def test_the_decoy_gives_its_known_regrets(size, settings, regret):
    market = our_market("decoy", dict(zip(("depth", "resets", "favour"), settings, strict=True)))
    game = play_cell(cell(0.3, *size, market=market))
    assert game.summary["regret"] == pytest.approx(regret, abs=0.005)
    assert game.market.forced == settings[1] <= len(game.learner.restarts)


def test_the_decoy_sees_the_restarts_in_the_portfolio_alone():
    learner = AdaBarrons(2, 10**4, eta=0.3)
    for _ in stream(learner, Decoy(2, 10**4), 2, 10**4):
        pass
    assert learner.restarts == [11, 22, 45, 80, 123, 209, 380]


@pytest.mark.parametrize("seed", range(3))
def test_the_search_finds_the_decoy_with_no_book(seed):
    game = cell(0.3, 2, 10**4, 0.0)
    start = brief(game, Book(), [], 60) | {"screen": False}
    assert search(game, start, {"decoy": 60}, seed).ranked()[0].regret >= 129.8


@pytest.mark.parametrize("size", [Size(2, 3, 0.0), Size(7, 10**6, 0.123456789)])
def test_every_point_is_a_lawful_phase_and_leads_back_to_itself(size):
    like = Phase(size.horizon, (1.0, *[0.5] * (size.n_assets - 1)))
    for point in np.random.default_rng(0).normal(0, 3, (200, 4)):
        phase = phase_at(point, like, size)
        Campaign(*size[:2], floor=size.floor, phases=[phase])
        again = phase_at(point_of(phase, size), like, size)
        assert again.row + again[3:] == pytest.approx(phase.row + phase[3:], rel=0.02)


def test_a_campaign_is_carried_to_any_size():
    random, old = np.random.default_rng(0), Size(3, 100, 0.1)
    phases = {"phases": "90x0.1:0.5:1/6x1:0.1:0.1_turning/4x1:0.1:0.1@0.01:0.02:0.3"}
    for _ in range(50):
        new = Size(int(random.integers(2, 9)), int(10 ** random.uniform(1, 6)), random.random())
        forms = [*families()["campaign"].carried(phases, old, new)]
        assert forms and all(Campaign(*new[:2], floor=new.floor, **form) for form in forms)


@pytest.mark.parametrize("games", [1, 7, 150])
def test_no_family_overspends(games):
    game = cell(0.3, 2, 3000, 0.1)
    trials = search(game, brief(game, Book(), [game.market], games), {ANY: games})
    assert 0.6 * games <= trials.rounds / 3000 - 1 <= games  # The start is beyond the budget.
