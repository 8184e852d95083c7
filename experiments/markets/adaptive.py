"""Adversarial markets that see the portfolio, then pick the winner. The rest pay `floor`."""

import math

import numpy as np

from barrons.adversary import Adversary
from barrons.arrays import Floats
from barrons.checks import in_range
from barrons.jit import inlined, kernel
from barrons.linalg import fill

# Symmetric assets differ by rounding alone. The first of them wins, on every machine.
_TIE = 1e-12


def ambush_threshold(n_assets: int, horizon: int) -> float:
    return 1 / (n_assets * math.sqrt(horizon))


@inlined
def pay(row: Floats, winner: int, floor: float) -> None:
    fill(row, floor)
    row[winner] = 1.0


@inlined
def least_held(portfolio: Floats) -> int:
    least = 0
    for i in range(len(portfolio)):
        if portfolio[i] < portfolio[least] * (1.0 - _TIE):
            least = i
    return least


@kernel
def _ambush(portfolio: Floats, memory: Floats, row: Floats) -> None:
    floor, threshold = memory[0], memory[1]
    least = least_held(portfolio)
    pay(row, least if portfolio[least] < threshold else 0, floor)


class Starve(Adversary):
    """The asset that the learner holds least."""

    def __init__(self, n_assets: int, horizon: int, *, floor: float = 0.0) -> None:
        super().__init__(_ambush, np.array([floor, math.inf]))


class Ambush(Adversary):
    """The least-held asset when its weight is under `threshold`, and otherwise the first.

    The default threshold is 1/(N sqrt T).
    """

    def __init__(
        self, n_assets: int, horizon: int, *, floor: float = 0.0, threshold: float | None = None
    ) -> None:
        if threshold is None:
            threshold = ambush_threshold(n_assets, horizon)
        super().__init__(_ambush, np.array([floor, in_range("threshold", threshold, 1)]))


@inlined
def best_log_wealth(wins: Floats, entropy_terms: Floats, floor: float) -> float:
    """The best CRP's log-wealth, by water-filling: a win of i pays max(floor, wins_i/level)."""
    level, held = 0.0, -1
    held_wins = other_wins = terms = 0.0
    for _ in range(len(wins) + 1):
        count, held_wins, other_wins, terms = 0, 0.0, 0.0, 0.0
        for i in range(len(wins)):
            if wins[i] > level * floor:
                count += 1
                held_wins += wins[i]
                terms += entropy_terms[i]
            else:
                other_wins += wins[i]
        if count == held:
            break
        held, level = count, held_wins / (1.0 + (count - 1) * floor)
    others = other_wins * math.log(floor) if other_wins > 0 else 0.0
    return terms - held_wins * math.log(level) + others


@kernel
def _greedy(portfolio: Floats, memory: Floats, row: Floats) -> None:
    n, floor = len(portfolio), memory[0]
    wins, terms = memory[1 : n + 1], memory[n + 1 :]  # terms: wins ln wins
    winner, highest, tie = 0, -math.inf, _TIE
    for i in range(n):
        tie += 1e-14 * terms[i]
    for i in range(n):
        term = terms[i]
        wins[i] += 1.0
        terms[i] = wins[i] * math.log(wins[i])
        payoff = floor + (1.0 - floor) * portfolio[i]
        regret = best_log_wealth(wins, terms, floor) - math.log(payoff)
        wins[i] -= 1.0
        terms[i] = term
        if regret > highest + tie:
            winner, highest = i, regret
    wins[winner] += 1.0
    terms[winner] = wins[winner] * math.log(wins[winner])
    pay(row, winner, floor)


class Greedy(Adversary):
    """Whichever asset leaves the regret highest after this round."""

    def __init__(self, n_assets: int, horizon: int, *, floor: float = 0.0) -> None:
        super().__init__(_greedy, np.array([floor, *np.zeros(2 * n_assets)]))
