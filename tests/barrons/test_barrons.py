"""BARRONS and Ada-BARRONS against a literal reading of the paper, and against known figures."""

import math

import numpy as np
import pytest
from scipy.optimize import brentq

from barrons import AdaBarrons, Barrons, play
from barrons.solvers.newton import NewtonSolver


def leader_market(horizon, n_assets=2):
    return np.eye(n_assets)[np.zeros(horizon, int)]


def argmin_on_segment(gradient, floor):
    """For two assets: minimise over (p, 1 - p) by finding the root of the slope."""

    def slope(p):
        return np.subtract(*gradient(np.array([p, 1 - p])))

    if slope(floor) >= 0 or slope(1 - floor) <= 0:
        p = floor if slope(floor) >= 0 else 1 - floor
    else:
        p = brentq(slope, floor, 1 - floor, xtol=1e-16, rtol=1e-15)
    return np.array([p, 1 - p])


def as_printed(rows, eta, beta=0.5, gamma=None):
    """Algorithm 1, and with `gamma` Algorithm 2, with no reformulation at all."""
    horizon, n = rows.shape
    floor, played, restarts = 1 / (n * horizon), [], []
    x, a, epoch = np.full(n, 1 / n), n * np.eye(n), []
    for t, r in enumerate(rows, 1):
        played.append(x)
        epoch.append((x, r))
        xs, rs = map(np.array, zip(*epoch, strict=True))
        g = -r / (x @ r)
        a = a + np.outer(g, g)
        rates = eta * np.exp(np.log(1 / (n * xs)).max(axis=0) / math.log(horizon))
        x = argmin_on_segment(
            lambda y, g=g, a=a, x=x, b=beta, k=rates: g + b * a @ (y - x) + (1 / x - 1 / y) / k,
            floor,
        )
        if gamma:
            u = argmin_on_segment(lambda v, rs=rs: -(1 / (rs @ v)) @ rs - 1 / (gamma * v), floor)
            gradients = -rs / (xs * rs).sum(axis=1, keepdims=True)
            if 8 * beta * np.abs(((u - xs) * gradients).sum(axis=1)).max() > 1 + 1e-9:
                restarts.append(t)
                beta, x, a, epoch = beta / 2, np.full(n, 1 / n), n * np.eye(n), []
    return np.array(played), restarts


def shifting_market(seed, horizon=150):
    rows = np.random.default_rng(seed).uniform(0, 1, (horizon, 2))
    rows[: horizon // 2, 1] *= 0.05
    rows[horizon // 2 :, 0] *= 0.05
    return rows


@pytest.mark.parametrize("eta", [None, 1 / 300, 1.0])
@pytest.mark.parametrize("gamma", [1 / 25, 5.0])
def test_ada_barrons_is_algorithm_2(eta, gamma):
    rows = shifting_market(0)
    learner = AdaBarrons(2, len(rows), eta=eta, gamma=gamma)
    portfolios = play(learner, rows).portfolios
    expected, restarts = as_printed(rows, eta or 1 / (4096 * math.log(150) ** 2), gamma=gamma)
    assert restarts and learner.restarts == restarts
    assert learner.beta == 0.5 / 2 ** len(restarts)
    assert portfolios - 0.5 == pytest.approx(expected - 0.5, rel=1e-8, abs=1e-13)


def test_the_floor_is_a_constraint_that_binds_and_lets_go():
    rows = np.eye(2)[[0] * 90 + [1] * 10]
    portfolios = play(Barrons(2, 100, beta=0.001, eta=1.0), rows).portfolios
    assert portfolios.min() == 1 / 200 < portfolios[-1].min()
    assert portfolios == pytest.approx(as_printed(rows, 1.0, beta=0.001)[0], rel=1e-9)


@pytest.mark.parametrize("seed", range(60))
def test_the_step_meets_its_optimality_conditions(seed):
    """Sizes and rates that reach the factorised and the diagonal path, on and off the floor."""
    random = np.random.default_rng(seed)
    n, eta, floor = random.choice([3, 12, 36]), 10 ** random.uniform(-8, 0), 1e-3
    x = floor + (1 - n * floor) * random.dirichlet(np.ones(n)) * (random.random(n) < 0.7)
    x[0] += 1 - x.sum()
    rows = random.random((5, n)) ** 4
    gradients = -rows / (rows @ x)[:, None]
    curvature = 10 ** random.uniform(-4, -0.3) * (n * np.eye(n) + gradients.T @ gradients)
    rates = eta * random.uniform(1, math.e, n)

    y = NewtonSolver().barrons_step(x, gradients[-1], curvature, rates, floor)
    slope = gradients[-1] + curvature @ (y - x) + (y - x) / (x * y * rates)
    # How far each weight would still move, relative to itself.
    wish = (slope[y.argmax()] - slope) / (1 / (rates * y) + y * np.diag(curvature))
    assert y.sum() == pytest.approx(1, abs=1e-15) and y.min() >= floor
    assert np.abs(wish[y > floor]).max() < 1e-13
    assert wish.max() < 1e-13


def test_an_exact_tie_is_no_restart():
    learner = AdaBarrons(2, 91)
    play(learner, leader_market(91))
    # u_1 = (t + 25)/(t + 50), and 2 u_1 - 1 equals 1/(8 beta) = 1/2 in the second epoch's round 50.
    assert learner.restarts == [17, 17 + 51]


@pytest.mark.parametrize(
    ("eta", "regrets"),
    [
        (None, [692.04, 6861.20, 64999.71, 479557.04]),
        (1 / 300, [364.82, 857.00, 1370.73, 1862.44]),
        (1.0, [9.62, 11.20, 12.71, 14.21]),
    ],
)
def test_regret_on_the_leader_market(eta, regrets):
    for horizon, regret in zip((10**3, 10**4, 10**5, 10**6), regrets, strict=True):
        run = play(AdaBarrons(2, horizon, eta=eta), leader_market(horizon))
        assert run.regret == pytest.approx(regret, abs=0.005)


def awkward_market(seed):
    random = np.random.default_rng(seed)
    n, horizon = random.integers(2, 7), 500
    chances = random.dirichlet(np.full(n, 0.4), 2)
    winners = np.concatenate([random.choice(n, horizon // 2, p=p) for p in chances])
    match seed % 5:
        case 0:  # zeros, and exact ties
            return np.eye(n)[winners]
        case 1:  # a few rows, repeated
            return (random.random((n, n)) * 0.4 + np.eye(n))[winners]
        case 2:  # never repeating, with a drift
            return random.lognormal(0.3 * np.eye(n)[winners], 0.3)
        case 3:  # never repeating, with zeros
            return np.eye(n)[winners] + random.random((horizon, n)) * (random.random(n) < 0.5)
        case _:  # a duplicated asset
            return np.eye(n)[winners][:, [0, *range(n)]] + 0.01


@pytest.mark.parametrize("eta", [None, 1.0])
@pytest.mark.parametrize("gamma", [1 / 25, 1.0, 30.0])
def test_the_lazy_leader_changes_no_decision(eta, gamma):
    restarts = solves = rounds = 0
    for seed in range(50):
        rows = awkward_market(seed)
        lazy, eager = (
            AdaBarrons(*rows.shape[::-1], eta=eta, gamma=gamma, lazy=flag) for flag in (True, False)
        )
        assert np.array_equal(play(lazy, rows).portfolios, play(eager, rows).portfolios)
        assert lazy.restarts == eager.restarts
        assert eager.leader_solves == len(rows)
        restarts += len(lazy.restarts)
        solves += lazy.leader_solves
        rounds += len(rows)
    assert restarts > 50
    if gamma == 1 / 25:
        assert solves < rounds / 10


def test_the_tuned_rate_is_lawful_and_falls_with_the_horizon():
    for n_assets in (2, 10, 100):
        rates = [AdaBarrons(n_assets, t, eta="tuned").eta for t in (101, 10**4, 10**6, 10**9)]
        assert 1 >= rates[0] >= rates[1] > rates[2] > rates[3] > 0


def test_the_tuned_rate_plays_as_its_number_would():
    rows = shifting_market(2, 1000)
    tuned = AdaBarrons(2, 1000, eta="tuned")
    plain = AdaBarrons(2, 1000, eta=tuned.eta)
    assert tuned.eta > AdaBarrons(2, 1000).eta
    assert np.array_equal(play(tuned, rows).portfolios, play(plain, rows).portfolios)


def test_each_ablation_changes_the_play():
    rows = shifting_market(1)
    whole = play(AdaBarrons(2, 150, eta=0.1), rows).portfolios
    for change in ({"eta": 0.11}, {"barrier": False}, {"rising_rates": False}):
        other = play(AdaBarrons(2, 150, **{"eta": 0.1, **change}), rows).portfolios
        assert np.abs(other - whole).max() > 1e-3


@pytest.mark.parametrize(
    ("cls", "arguments", "cause"),
    [
        (Barrons, {"beta": 0.6}, "beta"),
        (Barrons, {"eta": 0}, "eta"),
        (AdaBarrons, {"eta": 1.5}, "eta"),
        (AdaBarrons, {"eta": "tune"}, "or 'tuned'"),
        (AdaBarrons, {"gamma": math.nan}, "gamma"),
        (AdaBarrons, {"solver": "gurobi"}, "clarabel"),
        (AdaBarrons, {"horizon": 3}, "horizon > n_assets"),
    ],
)
def test_refuses_bad_arguments(cls, arguments, cause):
    with pytest.raises(ValueError, match=cause):
        cls(**{"n_assets": 3, "horizon": 10, **arguments})
