"""What the families of campaigns share: cutting and joining, and the coordinates of a phase."""

import itertools
import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from barrons.arrays import Floats
from experiments.attacks.book import Size
from experiments.attacks.trials import Trial, Trials
from experiments.markets.campaign import Campaign, Phase, write_phases

Phases = tuple[Phase, ...]

MOST_PHASES = 20  # This keeps the stored text short, and the distinct rows few.
_OVER_UNIFORM = 1.05  # `low` can pass 1/N, where a strike follows every strike
_SLACK = 0.1  # This share of a payment's range is the floor, so that a search can hit it.


def attempt(trials: Trials, phases: Sequence[Phase]) -> Trial:
    return trials.attempt("campaign", {"phases": write_phases(joined(phases))})


def worst_campaigns(trials: Trials) -> Iterator[tuple[Phases, float]]:
    """The markets played that are campaigns or can be written as short ones, with their regrets."""
    for trial in trials.ranked():
        if isinstance(trial.built, Campaign):
            yield joined(trial.built.phases), trial.regret
        elif hasattr(trial.built, "rows"):
            again = replace(trials.cell, market=trial.market).build_market()
            if phases := _phases_of(again.rows(trials.size.horizon)):
                yield phases, trial.regret


def cut(phases: Sequence[Phase], start: int, stop: int) -> Phases:
    """The phases of rounds `start + 1` to `stop`."""
    ends = itertools.accumulate(phase.rounds for phase in phases)
    return tuple(
        phase._replace(rounds=rounds)
        for phase, end in zip(phases, ends, strict=True)
        if (rounds := min(end, stop) - max(end - phase.rounds, start)) > 0
    )


def joined(phases: Sequence[Phase]) -> Phases:
    """The same campaign, with no empty phase and no two alike in a row."""
    runs = itertools.groupby((phase for phase in phases if phase.rounds), lambda phase: phase[1:])
    return tuple(Phase(sum(phase.rounds for phase in run), *rest) for rest, run in runs)


def resized(phases: Sequence[Phase], shares: Sequence[float], horizon: int) -> Phases:
    ends = np.rint(horizon * np.cumsum(shares) / sum(shares)).astype(int)
    lengths = np.diff(ends, prepend=0).tolist()
    return joined([phase._replace(rounds=n) for phase, n in zip(phases, lengths, strict=True)])


def phase_at(point: Sequence[float], like: Phase, size: Size) -> Phase:
    """The coordinates: the logit of low, the log-odds of high over low, and the two payments."""
    threshold, gap, lull, strike = point
    low = rounded(_OVER_UNIFORM / size.n_assets * _logistic(threshold))
    high = rounded(_logistic(_logit(low) + max(gap, 0)))
    row = tuple(paid if paid == 1 else _payment(lull, size.floor) for paid in like.row)
    return like._replace(row=row, low=low, high=max(low, high), strike=_payment(strike, size.floor))


def point_of(phase: Phase, size: Size) -> list[float]:
    low = phase.low or 0.1 / (size.n_assets * size.horizon)
    shares = ((paid - size.floor) / (1 - size.floor) for paid in (min(phase.row), phase.strike))
    return [
        _logit(min(low * size.n_assets / _OVER_UNIFORM, 0.99)),
        _logit(min(max(phase.high, low), 0.9999)) - _logit(min(low, 0.9999)),
        *(_logit(min(_SLACK + (1 - _SLACK) * s, 0.999)) if s > 0 else -2.5 for s in shares),
    ]


def evolve(
    loss: Callable[[Floats], float], start: Floats, step: float, random: np.random.Generator
) -> None:
    """CMA-ES, until it converges or the games run out."""
    from cma import CMAEvolutionStrategy

    options = {
        "seed": math.nan,  # Else it would seed NumPy's global generator.
        "randn": lambda *shape: random.standard_normal(shape),
        "verbose": -9,
        "tolx": 3e-3,
        "tolfun": 1e-4,
    }
    strategy = CMAEvolutionStrategy(start, step, options)
    while not strategy.stop():
        points = strategy.ask()
        strategy.tell(points, [loss(point) for point in points])


def rounded(value: float) -> float:
    """Short to type, and too coarse for a search to settle on a jump."""
    return float(f"{value:.4g}")


def _phases_of(rows: Floats) -> Phases | None:
    """The rows of a game as a campaign, if a short one shows them."""
    rows = rows / rows.max(axis=1, keepdims=True)
    phases: list[Phase] = []
    held = np.append((rows[1:] == rows[:-1]).all(axis=1), False)
    turned = np.append((rows[1:] == np.roll(rows[:-1], 1, axis=1)).all(axis=1), False)
    start = 0
    while start < len(rows):
        if len(phases) == MOST_PHASES:
            return None
        still, moving = (1 + int(np.argmin(same[start:])) for same in (held, turned))
        row = np.roll(rows[start], -start if moving > still else 0)
        phases.append(Phase(max(still, moving), tuple(row.tolist()), moving > still))
        start += phases[-1].rounds
    return tuple(phases)


def _payment(coordinate: float, floor: float) -> float:
    share = (_logistic(coordinate) - _SLACK) / (1 - _SLACK)
    return min(0.9999, max(floor, rounded(floor + (1 - floor) * share))) if share > 0 else floor


def _logistic(logit: float) -> float:
    return 1 / (1 + math.exp(-max(logit, -200)))


def _logit(share: float) -> float:
    return math.log(share / (1 - share))
