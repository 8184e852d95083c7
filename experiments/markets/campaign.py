"""A market in phases, each with any row and a siege of its own, written as one line of text.

    90x1:0.5:0/6x1:0:0_turning/4x1:0:0@0.01:0.02:0.3

is 90 rounds of the row (1, 0.5, 0); 6 of the row (1, 0, 0), moved on by one asset a round; and 4
of a siege with low = 0.01, high = 0.02 and strike = 0.3, whose lulls show the row (1, 0, 0).
"""

import re
from collections.abc import Sequence
from typing import NamedTuple, cast

import numpy as np

from barrons.adversary import Adversary
from barrons.arrays import Floats
from barrons.jit import kernel
from experiments.markets.adaptive import least_held, pay

_NUMBER = r"(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d{1,3})?"
_PHASE = re.compile(
    rf"([1-9]\d*)x({_NUMBER}(?::{_NUMBER})*)(_turning)?(?:@({_NUMBER}):({_NUMBER}):({_NUMBER}))?"
)
_ROUND, _PLACE, _TARGET, _FIRST_PHASE = range(4)  # the memory; each phase then has these:
_END, _TURNING, _LOW, _HIGH, _STRIKE, _ROW = range(6)
_NONE = -1


class Phase(NamedTuple):
    rounds: int
    row: tuple[float, ...]
    turning: bool = False  # In round t the row is moved on by t - 1 assets.
    low: float = 0.0  # These three are the siege's. With `low` at 0 there is no strike.
    high: float = 0.0
    strike: float = 0.0


def write_phases(phases: Sequence[Phase]) -> str:
    """Numbers keep every digit: against a chaotic learner the last one matters."""

    def numbers(*values: float) -> str:
        return ":".join(repr(float(value)).removesuffix(".0") for value in values)

    return "/".join(
        f"{phase.rounds}x{numbers(*phase.row)}"
        + "_turning" * phase.turning
        + (f"@{numbers(phase.low, phase.high, phase.strike)}" if phase.low else "")
        for phase in phases
    )


def read_phases(text: str | None) -> list[Phase]:
    phases = []
    for part in str(text).split("/"):
        if not (match := _PHASE.fullmatch(part)):
            raise ValueError(
                f"{part!r} is no phase; write rounds and rows, as in "
                "market.campaign.phases=900x1:0.5/100x0:1, or copy a worst_case run's command"
            )
        rounds, row, turning, *siege = match.groups()
        numbers = [float(number or 0) for number in siege]
        phases.append(Phase(int(rounds), (*map(float, row.split(":")),), bool(turning), *numbers))
    return phases


@kernel
def _campaign(portfolio: Floats, memory: Floats, row: Floats) -> None:
    n, played, place = len(row), int(memory[_ROUND]), int(memory[_PLACE])
    if played == memory[place + _END] and place + _ROW + n < len(memory):
        place += _ROW + n
    target = int(memory[_TARGET])
    if target == _NONE or portfolio[target] >= memory[place + _HIGH]:
        least = least_held(portfolio)
        target = least if portfolio[least] < memory[place + _LOW] else _NONE
    if target == _NONE:
        shift = played % n if memory[place + _TURNING] else 0
        for i in range(n):
            row[i + shift if i + shift < n else i + shift - n] = memory[place + _ROW + i]
    else:
        pay(row, target, memory[place + _STRIKE])
    memory[_ROUND], memory[_PLACE], memory[_TARGET] = played + 1, place, target


class Campaign(Adversary):
    """Plays `phases` in turn. A strike carries on into a phase whose `high` it has not reached."""

    def __init__(
        self,
        n_assets: int,
        horizon: int,
        *,
        floor: float = 0.0,
        phases: str | list[Phase] | None = None,
    ) -> None:
        given = isinstance(phases, list) and all(isinstance(phase, Phase) for phase in phases)
        self.phases = cast(list[Phase], phases) if given else read_phases(str(phases))
        memory: list[float] = [0, _FIRST_PHASE, _NONE]
        end = 0
        for number, phase in enumerate(self.phases, 1):
            if fault := _fault(phase, n_assets, floor):
                raise ValueError(f"phase {number} {fault}")
            end += phase.rounds
            high = phase.high if phase.low else 0.0
            memory += [end, phase.turning, phase.low, high, phase.strike, *phase.row]
        if end != horizon:
            raise ValueError(
                f"the phases have {end} rounds, but T is {horizon}; set horizons={end}"
            )
        super().__init__(_campaign, np.array(memory, dtype=float))


def _fault(phase: Phase, n_assets: int, floor: float) -> str:
    if len(phase.row) != n_assets:
        return f"has {len(phase.row)} assets, but N is {n_assets}; set n_assets={len(phase.row)}"
    payments = (*phase.row, phase.strike) if phase.low else phase.row
    if max(phase.row) != 1 or max(payments) > 1:
        return "must pay the best asset 1, and none more; divide its row by the largest entry"
    if min(payments) < floor:
        return f"pays {min(payments):g}, under the floor of {floor:g}; set floors={min(payments):g}"
    if phase.high < phase.low:
        return f"has high = {phase.high:g}, under low = {phase.low:g}; write @low:high:strike"
    return ""
