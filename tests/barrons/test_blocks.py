"""A learner or a market in Python: arrays of doubles take a short way round NumPy's checks."""

import math

import numpy as np
import pytest

from barrons.blocks import play_block

ROUNDS = 40


class Script:
    """Both a learner and an adaptive market, which hands out its lines as `form` makes them."""

    def __init__(self, lines, form):
        self.lines, self.form, self.seen = iter(lines), form, []

    @property
    def portfolio(self):
        return self.form(next(self.lines))

    def update(self, relatives):
        self.seen.append(relatives)

    def respond(self, portfolio):
        self.seen.append(portfolio)
        return self.portfolio


def played(portfolios, rows, form, n_assets):
    learner, market = Script(portfolios, form), Script(rows, form)
    block = np.empty((len(rows), n_assets)), np.empty((len(rows), n_assets)), np.empty(len(rows))
    play_block(learner, *block, 1, market)
    return *block, np.array(learner.seen), np.array(market.seen)


@pytest.mark.parametrize("seed", range(10))
def test_arrays_and_lists_play_the_same_game(seed):
    random = np.random.default_rng(seed)
    n_assets = random.choice([2, 5, 60])
    portfolios = random.dirichlet(np.ones(n_assets), ROUNDS)
    portfolios *= 1 + random.uniform(-9e-10, 9e-10, (ROUNDS, 1))  # on both sides of the short way
    rows = random.lognormal(0, 20, portfolios.shape)
    portfolios[7], rows[7, 0] = np.eye(n_assets)[0], 0  # a ruin, which the learner is not shown
    rows[9] = 1.7e308  # lawful, though its sum is no double
    with np.errstate(divide="ignore"):
        logs = np.log((portfolios * (rows / rows.max(axis=1, keepdims=True))).sum(axis=1))
    expected = rows, portfolios, logs, np.delete(rows, 7, axis=0), portfolios
    for form in (np.array, np.ndarray.tolist):
        for got, wanted in zip(played(portfolios, rows, form, n_assets), expected, strict=True):
            np.testing.assert_allclose(got, wanted, rtol=0, atol=1e-13 * (wanted is logs))


@pytest.mark.parametrize("form", [np.array, list])
@pytest.mark.parametrize(
    ("portfolio", "row", "cause"),
    [
        ([1.5, -0.5], [1.0, 1.0], "round 2 is off the simplex: it gives asset 2 the weight -0.5"),
        ([math.nan, 1.0], [1.0, 1.0], "round 2 is off the simplex: it gives asset 1 the weight"),
        ([0.5, 0.5 + 2e-9], [1.0, 1.0], "round 2 is off the simplex: it sums to 1.000000002"),
        ([0.5], [1.0, 1.0], r"round 2 is off the simplex: it has shape \(1,\)"),
        ([0.5, 0.5], [2.0, -1.0], "asset 2 in round 2 is -1"),
        ([0.5, 0.5], [1.0, math.nan], "asset 2 in round 2 is nan"),
        ([0.5, 0.5], [math.inf, 1.0], "asset 1 in round 2 is inf"),
        ([0.5, 0.5], [0.0, 0.0], "in round 2 are zero"),
        ([0.5, 0.5], [1.0], "got 1 price relatives a round for 2 assets"),
        ([0.5, 0.5], [1.0, 1j], "they are complex"),
    ],
)
def test_arrays_and_lists_are_refused_alike(form, portfolio, row, cause):
    with pytest.raises(ValueError, match=cause):
        played([[0.5, 0.5], portfolio], [[1.0, 0.5], row], form, 2)
