"""FTRL with next to no barrier, against Newton's method in 60 digits."""

from decimal import Decimal, localcontext

import numpy as np
import pytest

from barrons import play
from baselines import FTRL

ROUNDS = 12


def market(kind, n, seed):
    random = np.random.default_rng(seed)
    if kind == "twins":
        return random.lognormal(0, 3, (ROUNDS, n))[:, np.arange(n) // 2]
    if kind == "sparse":
        rows = random.lognormal(0, 1, (ROUNDS, n)) * (random.random((ROUNDS, n)) < 0.3)
        rows[np.arange(ROUNDS), random.integers(n, size=ROUNDS)] = 1
        return rows
    return random.lognormal(0, 30, (ROUNDS, n))


def exact_leader(rows, barrier, start):
    """With (T + N barrier) sum x added to the objective, its free minimiser sums to 1."""
    exact = np.vectorize(Decimal, otypes=[object])
    with localcontext(prec=60):
        rows, x, barrier, n = exact(rows), exact(start), Decimal(barrier), len(start)
        for _ in range(4):
            scaled = rows / (rows @ x)[:, None]
            descent = scaled.sum(axis=0) + barrier / x - (len(rows) + n * barrier)
            system = np.column_stack([scaled.T @ scaled + np.diag(barrier / x**2), descent])
            for i in range(n):
                row = system[i] / system[i, i]
                system -= np.outer(system[:, i], row)
                system[i] = row
            x += system[:, -1]
        assert max(abs(system[:, -1] / x)) < 1e-20
    return x.astype(float)


@pytest.mark.parametrize("kind", ["twins", "sparse", "wild"])
def test_a_weak_barrier_gives_the_leader(kind):
    n, barrier = 30, 1e-9
    games = [market(kind, n, seed) for seed in range(8)]
    played = [play(FTRL(n, ROUNDS, barrier=barrier), rows).portfolios for rows in games]
    for t in (1, ROUNDS - 1):
        leader = exact_leader(games[0][:t], barrier, played[0][t])
        assert played[0][t] == pytest.approx(leader, rel=1e-11, abs=0)
