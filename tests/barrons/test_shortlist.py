"""The best CRP from a shortlist of assets is the plain one, certified over all assets."""

import math

import numpy as np
import pytest

from barrons import best_crp
from barrons.solvers import shortlist

N, ROUNDS = 40, shortlist.LEAST_ROUNDS + 5


def market(kind, seed):
    random = np.random.default_rng(seed)
    rows = random.lognormal(random.normal(0, 0.001, N), 0.02, (ROUNDS, N))
    if kind == "decoys":  # The highest means come from one lucky day, so the list must grow.
        rows[:, :8] *= 0.98
        rows[0, :8] = 1000
    elif kind == "twins":
        rows[:, 1::2] = rows[:, ::2]
    elif kind == "zeros":
        rows[random.integers(ROUNDS, size=N), np.arange(N)] = 0
    elif kind == "scaled":
        rows *= 10.0 ** random.uniform(-3, 3, (ROUNDS, 1))
    elif kind == "all held":
        rows = random.lognormal(0, 1, (ROUNDS, N))
    elif kind == "unit rows":
        rows = np.eye(N)[random.integers(N, size=ROUNDS)]
    elif kind in ("huge", "tiny"):
        rows[:3] *= 1e308 if kind == "huge" else 1e-310
    return rows


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize(
    ("kind", "suits"),
    [(kind, True) for kind in ("daily", "decoys", "twins", "zeros", "scaled")]
    + [(kind, False) for kind in ("all held", "unit rows", "huge", "tiny")],
)
def test_the_answer_is_the_plain_one(monkeypatch, kind, suits, seed):
    rows = market(kind, seed)
    assert (shortlist.solve_on_shortlist(rows) is not None) == suits
    best = best_crp(rows)
    monkeypatch.setattr(shortlist, "LEAST_ROUNDS", math.inf)
    plain = best_crp(rows)
    assert best.log_wealth == pytest.approx(plain.log_wealth, abs=1e-10)
    if kind != "twins":  # which may share their weight in any way
        assert best.weights == pytest.approx(plain.weights, abs=1e-8)

    scaled = rows / rows.max(axis=1, keepdims=True)
    excess = scaled / (scaled @ best.weights)[:, None] - 1
    assert best.gap == pytest.approx(max(map(math.fsum, excess.T)), abs=4e-15 * ROUNDS)
    assert 0 <= best.gap <= 1e-10 + 4e-15 * ROUNDS
