"""The solvers for wide markets do without factorising, and give the answers of those that do."""

import math

import numpy as np
import pytest

from barrons import AdaBarrons, best_crp, play
from barrons.solvers import face as faces
from barrons.solvers.barrier import barrier_step
from barrons.solvers.quadratic import quadratic_step
from baselines import FTRL, ONS, ONS2006

N, ROUNDS = faces.WIDE + 6, 80


def market(kind):
    random = np.random.default_rng(0)
    if kind == "twins":  # singular Hessians
        return np.repeat(random.lognormal(0, 0.5, (ROUNDS, 5)), N, axis=1)[:, ::5]
    if kind == "switch":  # restarts, and weights on the floor
        return np.eye(N)[np.arange(ROUNDS) // 60] + 1e-6
    return random.lognormal(0, {"daily": 0.02, "wild": 3.0}[kind], (ROUNDS, N))


def wide_and_plain(monkeypatch, compute):
    wide = compute()
    monkeypatch.setattr(faces, "WIDE", math.inf)
    return wide, compute()


def assert_optimal(y, slopes, floor):
    """Karush, Kuhn and Tucker: the free assets' slopes are level, and no other is lower."""
    free = y > floor
    assert y.min() >= floor and y.sum() == pytest.approx(1, abs=1e-13)
    assert 1 < free.sum() < len(y)
    assert slopes[free].max() - slopes.min() < 1e-11


@pytest.mark.parametrize("barrier", [False, True])
def test_a_wide_step_is_optimal_with_no_factorisation(barrier):
    n, floor, random = 300, 1e-3, np.random.default_rng(0)
    gradients = random.normal(0, 0.02, (200, n))
    matrix, linear = np.eye(n) + gradients.T @ gradients, random.normal(0, 0.003, n)
    x, y, face = np.full(n, 1 / n), np.empty(n), faces.new_face(n)
    weights = np.full(n, 1e-6 if barrier else 0.0)
    if barrier:
        assert barrier_step(x, linear, matrix, 1.0, weights, floor, y, face, 0.0)
    else:
        assert quadratic_step(x, linear, matrix, 1.0, floor, y, face)
    assert_optimal(y, linear + matrix @ (y - x) + weights * (1 / x - 1 / y), floor)
    assert not face.factor.any()


@pytest.mark.parametrize("kind", ["daily", "wild", "twins", "switch"])
@pytest.mark.parametrize(
    ("learner", "arguments"),
    [
        (AdaBarrons, {"eta": 1.0}),
        (ONS, {"floor": 0.5}),
        (ONS2006, {"mix": 0.01}),
        (FTRL, {"barrier": 1e-6}),  # So weak a barrier stalls conjugate gradients.
    ],
)
def test_a_wide_game_is_the_plain_one(monkeypatch, kind, learner, arguments):
    def game():
        player = learner(N, ROUNDS, **arguments)
        return play(player, market(kind)).portfolios, getattr(player, "restarts", None)

    wide, plain = wide_and_plain(monkeypatch, game)
    assert np.abs(wide[0] - plain[0]).max() < 1e-10
    assert wide[1] == plain[1]


@pytest.mark.parametrize("kind", ["daily", "wild", "twins", "switch"])
def test_a_wide_best_crp_is_the_plain_one(monkeypatch, kind):
    rows = market(kind)
    wide, plain = wide_and_plain(monkeypatch, lambda: best_crp(rows))
    assert wide.log_wealth == pytest.approx(plain.log_wealth, abs=1e-9)
    assert (rows / (rows @ wide.weights)[:, None]).sum(axis=0).max() - ROUNDS < 1e-9
