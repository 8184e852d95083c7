"""Random edits of a campaign. A siege stays adaptive through them, so one edit spoils no other."""

import itertools
import math
from collections.abc import Callable, Sequence

import numpy as np

from experiments.attacks.phases import (
    MOST_PHASES,
    Phases,
    attempt,
    cut,
    joined,
    rounded,
    worst_campaigns,
)
from experiments.attacks.trials import Trials
from experiments.markets.campaign import Phase

ORDER, SHARE = 6, 1.0
_NEVER = 2.0  # a `high` that no weight reaches
_HEATS = (3, 1, 1)  # how many campaigns are climbed in each third of the edits
_PHASE_PRICE = 2e-4  # of the regret


def search(trials: Trials, random: np.random.Generator) -> None:
    """Climb from the worst few campaigns, since the worst to start with may be a dead end."""
    editor, edits = Editor(*trials.size, random), trials.left
    field = [*itertools.islice(worst_campaigns(trials), _HEATS[0])] if edits >= 1 else []
    for places in _HEATS:
        field = sorted(field, key=lambda entry: -entry[1])[:places]
        for place, (phases, highest) in enumerate(field):
            for _ in range(math.ceil(edits / len(_HEATS) / len(field))):
                edited = editor.edit(phases)
                regret = attempt(trials, edited).regret
                # A phase must earn its place, so that the campaign stays short enough to read.
                if regret > highest * (1 + _PHASE_PRICE * (len(edited) - len(phases))) + 1e-10:
                    phases, highest = edited, regret
            field[place] = phases, highest


def random_length(most: int, random: np.random.Generator) -> int:
    """From 1 to `most`, log-uniform, so that every scale is tried."""
    return int((most + 1) ** random.random())


def random_stretch(horizon: int, random: np.random.Generator) -> tuple[int, int]:
    """Its start and its length."""
    length = random_length(horizon, random)
    # Let it overhang, since the first and last rounds matter most and would seldom be drawn.
    return min(max(int(random.integers(-length, horizon + 1)), 0), horizon - length), length


class Editor:
    """Each edit keeps the horizon and the floor. Lengths and step sizes are log-uniform."""

    def __init__(
        self, n_assets: int, horizon: int, floor: float, random: np.random.Generator
    ) -> None:
        self._n_assets, self._horizon, self._floor = n_assets, horizon, floor
        self._random = random

    def edit(self, phases: Phases) -> Phases:
        edits = (
            *(self._nudge_all, self._nudge_phase, self._nudge_phase, self._nudge_stretch),
            *(self._rewrite, self._rewrite, self._resize, self._resize, self._drop, self._copy),
        )
        while True:
            edited = joined(edits[self._random.integers(len(edits))](phases))
            if edited != phases and len(edited) <= max(MOST_PHASES, len(phases)):
                return edited

    def _nudge_all(self, phases: Phases) -> Sequence[Phase]:
        return [*map(self._nudge(), phases)]

    def _nudge_phase(self, phases: Phases) -> Sequence[Phase]:
        i = self._random.integers(len(phases))
        return [*phases[:i], self._nudge()(phases[i]), *phases[i + 1 :]]

    def _nudge_stretch(self, phases: Phases) -> Sequence[Phase]:
        start, length = random_stretch(self._horizon, self._random)
        return self._pasted(phases, start, self._nudge_all(cut(phases, start, start + length)))

    def _rewrite(self, phases: Phases) -> Sequence[Phase]:
        start, length = random_stretch(self._horizon, self._random)
        return self._pasted(phases, start, [self._new_phase(length)])

    def _resize(self, phases: Phases) -> Sequence[Phase]:
        """Hand some of one phase's rounds to another, which shifts all those between."""
        giver, taker = self._random.integers(len(phases), size=2)
        rounds = [phase.rounds for phase in phases]
        moved = random_length(min(rounds[giver], 2 * rounds[taker]), self._random)
        rounds[giver] -= moved
        rounds[taker] += moved
        return [phase._replace(rounds=count) for phase, count in zip(phases, rounds, strict=True)]

    def _drop(self, phases: Phases) -> Sequence[Phase]:
        i = self._random.integers(len(phases))
        heir = phases[(i + self._random.choice((-1, 1))) % len(phases)]
        return [*phases[:i], heir._replace(rounds=phases[i].rounds), *phases[i + 1 :]]

    def _copy(self, phases: Phases) -> Sequence[Phase]:
        """What hurt once may hurt again, on the same assets or on others."""
        start, length = random_stretch(self._horizon, self._random)
        shift = self._random.integers(self._n_assets)
        copies = [
            phase._replace(row=phase.row[shift:] + phase.row[:shift])
            for phase in cut(phases, start, start + length)
        ]
        return self._pasted(phases, int(self._random.integers(self._horizon - length + 1)), copies)

    def _pasted(self, phases: Phases, start: int, new: Sequence[Phase]) -> Sequence[Phase]:
        stop = start + sum(phase.rounds for phase in new)
        return [*cut(phases, 0, start), *new, *cut(phases, stop, self._horizon)]

    def _new_phase(self, rounds: int) -> Phase:
        random, n = self._random, self._n_assets
        shared = random.random() < 0.6
        row = [self._new_payment()] * n if shared else [self._new_payment() for _ in range(n)]
        row[random.integers(n)] = 1.0
        phase = Phase(rounds, tuple(row), random.random() < 0.15)
        return self._besieger()(phase) if random.random() < 0.4 else phase

    def _new_payment(self) -> float:
        return self._payment(self._floor + (1 - self._floor) * self._random.uniform(-0.8, 1.2))

    def _besieger(self) -> Callable[[Phase], Phase]:
        random = self._random
        low = 1.5 * self._horizon ** -random.random() / self._n_assets
        high = low * math.exp(max(0, random.normal(0, 1.5))) if random.random() < 0.8 else _NEVER
        strike = self._new_payment()
        return lambda phase: _with_siege(phase, rounded(low), rounded(high), strike)

    def _nudge(self) -> Callable[[Phase], Phase]:
        """One change, which can be made to any phase."""
        random = self._random
        step = random.normal() * 0.01 ** random.random()
        asset, scale = random.integers(self._n_assets), math.exp(3 * step)

        def repaid(phase: Phase, chosen: Callable[[int, float], bool]) -> Phase:
            row = [self._payment(r + step) if chosen(i, r) else r for i, r in enumerate(phase.row)]
            return phase._replace(row=tuple(row)) if max(row) == 1 else phase

        def rescaled(phase: Phase, low: float, high: float) -> Phase:
            limits = rounded(phase.low * low), rounded(phase.high * high)
            return _with_siege(phase, *limits, phase.strike)

        nudges: tuple[Callable[[Phase], Phase], ...] = (
            lambda phase: repaid(phase, lambda _, paid: paid < 1),
            lambda phase: repaid(phase, lambda i, _: i == asset),
            lambda phase: rescaled(phase, scale, scale),
            lambda phase: rescaled(phase, scale, 1),
            lambda phase: rescaled(phase, 1, scale),
            lambda p: _with_siege(p, p.low, p.high, self._payment(p.strike + step)),
            self._besieger(),
        )
        return nudges[random.integers(len(nudges))]

    def _payment(self, value: float) -> float:
        return min(1.0, max(self._floor, round(float(value), 4)))


def _with_siege(phase: Phase, low: float, high: float, strike: float) -> Phase:
    if not low:
        return phase
    return phase._replace(low=min(low, 1.0), high=min(max(low, high), _NEVER), strike=strike)
