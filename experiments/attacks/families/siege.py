"""Sieges: a scan for a weakness too narrow for an optimiser, then CMA-ES on the five settings."""

import math
from typing import Any

import numpy as np

from barrons.arrays import Floats
from experiments.attacks.book import Size
from experiments.attacks.phases import Phases, attempt, evolve, phase_at, point_of
from experiments.attacks.trials import Trials
from experiments.markets.campaign import Phase

ORDER, SHARE = 4, 0.2
_SCAN_STEP, _SCAN_END = 0.3, 2.5  # in the logit of `low`
_AT_THE_FLOOR = -2.5
_GAMES_A_DRAW = 5  # One game in so many has payments drawn at random.


def search(trials: Trials, random: np.random.Generator) -> None:
    size = trials.size
    plain = Phase(size.horizon, (1.0, *[size.floor] * (size.n_assets - 1)))

    def loss(point: Floats) -> float:
        siege = phase_at(point[1:].tolist(), plain, size)
        rounds = max(1, round(size.horizon * math.exp(-(max(point[0], 0) ** 2))))
        wait = Phase(size.horizon - rounds, siege.row)
        return -attempt(trials, [wait, siege._replace(rounds=rounds)]).regret

    # A threshold under the least weight of the game without strikes would never spring.
    least = max(attempt(trials, [plain]).least_weight, 0.3 / (size.n_assets * size.horizon))
    first = min(point_of(plain._replace(low=least), size)[0], _SCAN_END - 1)
    count = math.ceil(min(trials.left / 2, 2 * (_SCAN_END - first) / _SCAN_STEP))
    lowest, span, lead = first, _SCAN_END - first, _sieges(trials)[0][-1]
    if lead.low and 2 * count * _SCAN_STEP < span:  # Too few games to scan it all: look nearby.
        span = count * _SCAN_STEP
        lowest = point_of(lead, size)[0] - span / 2
    for turn in range(count):
        low = lowest + span * (turn + random.random()) / count
        loss(np.array([0, low, 0.7 * (turn % 2), _AT_THE_FLOOR, _AT_THE_FLOOR]))
    # The floor is a plateau, from which CMA-ES seldom reaches a weakness to close rounds.
    for _ in range(int(min(trials.left / _GAMES_A_DRAW, count))):
        loss(np.array([0, random.uniform(first, _SCAN_END), 0, *random.uniform(-2, 2, 2)]))
    for place, phases in enumerate(_sieges(trials) * 1000):
        when = math.sqrt(math.log(size.horizon / phases[-1].rounds))
        start = np.array([when, *point_of(phases[-1], size)])
        evolve(loss, start, random.uniform(0.3, 1.0) + bool(place), random)


def settings_of(phases: Phases, size: Size) -> dict[str, Any]:
    """The keys of the market `siege` that play one of this family's campaigns."""
    last = phases[-1]
    start, strike = size.horizon - last.rounds + 1, max(last.strike, size.floor)
    return dict(start=start, low=last.low, high=last.high, lull=last.row[-1], strike=strike)  # noqa: C408


def _sieges(trials: Trials) -> list[Phases]:
    return [t.built.phases for t in trials.ranked("campaign") if _is_siege(t.built.phases)]


def _is_siege(phases: Phases) -> bool:
    return len({phase.row for phase in phases}) == 1 and not any(p.low for p in phases[:-1])
