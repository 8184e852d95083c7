"""CMA-ES over campaigns, with five numbers a phase: its share of T, and those of its siege."""

import itertools
import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from barrons.arrays import Floats
from experiments.attacks.book import Size
from experiments.attacks.phases import (
    Phases,
    attempt,
    evolve,
    phase_at,
    point_of,
    resized,
    rounded,
    worst_campaigns,
)
from experiments.attacks.trials import Trials
from experiments.markets.campaign import Phase, read_phases, write_phases

ORDER, SHARE = 5, 0.7
_PHASES = 7
_FEWEST_GAMES = 100  # With fewer it learns nothing, and edits do better.
_FRESH_GAMES = 600  # With fewer, a start from nothing cannot catch up.


def search(trials: Trials, random: np.random.Generator) -> None:
    fresh = trials.left >= _FRESH_GAMES and random.random() < 0.4
    while trials.left >= _FEWEST_GAMES:
        known = next(worst_campaigns(trials), None)
        if fresh or known is None:
            _evolve(trials, _falling(trials.size, random), 0.8, random)
        else:
            _evolve(trials, _split(known[0]), 0.6 * 0.2 ** random.random(), random)
        fresh = not fresh


def carried(arguments: dict[str, Any], old: Size, new: Size) -> Iterator[dict[str, Any]]:
    """A weight may be fixed or a power of T, and so may a short phase's length: try each."""
    phases = read_phases(arguments["phases"])
    ratio, longest = new.horizon / old.horizon, max(phase.rounds for phase in phases)
    shares = [float(phase.rounds) for phase in phases]
    held = [share * (ratio if share > longest / 10 else 1) for share in shares]
    power = math.log(new.horizon) / math.log(old.horizon)
    for lengths, exponent in ((shares, power), (shares, 1), (held, power), (held, 1)):
        moved = [_moved(phase, old, new, exponent) for phase in phases]
        yield {"phases": write_phases(resized(moved, lengths, new.horizon))}


def _moved(phase: Phase, old: Size, new: Size, exponent: float) -> Phase:
    def paid(value: float) -> float:
        return new.floor if value <= old.floor else max(value, new.floor)

    def weight(value: float) -> float:
        share = value * old.n_assets
        return rounded(share**exponent / new.n_assets) if share < 1 else value

    extended = itertools.chain(phase.row, itertools.repeat(min(phase.row)))
    row = [*map(paid, itertools.islice(extended, new.n_assets))]
    row[int(np.argmax(row))] = 1.0
    low, high = weight(phase.low), weight(phase.high)
    return Phase(phase.rounds, (*row,), phase.turning, low, max(low, high), paid(phase.strike))


def _evolve(trials: Trials, start: Phases, step: float, random: np.random.Generator) -> None:
    def loss(point: Floats) -> float:
        rows = point.reshape(len(start), -1)
        phases = [
            phase_at(r[1:].tolist(), p, trials.size) for r, p in zip(rows, start, strict=True)
        ]
        shares = np.exp(rows[:, 0] - rows[:, 0].max()).tolist()
        return -attempt(trials, resized(phases, shares, trials.size.horizon)).regret

    point = [[math.log(phase.rounds), *point_of(phase, trials.size)] for phase in start]
    evolve(loss, np.ravel(point), step, random)


def _split(phases: Phases) -> Phases:
    """The same campaign, its longest phases halved until there are enough to shape."""
    while len(phases) < _PHASES:
        at = int(np.argmax([phase.rounds for phase in phases]))
        if (rounds := phases[at].rounds) < 2:
            break
        halves = (phases[at]._replace(rounds=n) for n in (rounds // 2, rounds - rounds // 2))
        phases = (*phases[:at], *halves, *phases[at + 1 :])
    return phases


def _falling(size: Size, random: np.random.Generator) -> Phases:
    """Thresholds that start high and fall from phase to phase, as a learner's steps shrink."""
    lull, strike = size.floor + (1 - size.floor) * random.uniform(0, 0.6, 2)
    row = (1.0, *[lull] * (size.n_assets - 1))
    lows = np.geomspace(0.7, size.horizon ** -random.uniform(0.2, 0.7), _PHASES) / size.n_assets
    return tuple(Phase(1, row, False, low, 1.3 * low, strike) for low in lows)
