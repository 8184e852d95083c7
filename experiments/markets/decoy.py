"""An adaptive market that first forces a learner to restart, and only then hurts it."""

import numpy as np

from barrons.adversary import Adversary
from barrons.arrays import Floats
from barrons.checks import in_range, whole_number
from barrons.jit import kernel
from experiments.markets.adaptive import least_held, pay

_FLOOR, _FAVOUR, _SHRINK, _LOW, _CHASE, _DEPTH, _RESETS, _VICTIM, _POINTER, _CREDIT = range(10)
_NEGLECTING = -1.0  # in place of a credit; repaying starts from its size, 1
_UNIFORM = 1e-12


@kernel
def _decoy(portfolio: Floats, memory: Floats, row: Floats) -> None:
    n, floor, victim = len(row), memory[_FLOOR], int(memory[_VICTIM])
    restarted = memory[_CREDIT] != _NEGLECTING
    for i in range(n if restarted else 0):
        restarted &= abs(n * portfolio[i] - 1.0) <= _UNIFORM
    if restarted:
        memory[_RESETS] -= 1
        memory[_DEPTH] *= memory[_SHRINK]
        memory[_VICTIM] = victim = (victim + 1) % n
        memory[_CREDIT] = _NEGLECTING

    if memory[_RESETS] and memory[_CREDIT] == _NEGLECTING and portfolio[victim] > memory[_DEPTH]:
        for i in range(n):
            row[i] = floor if i == victim else 1.0
        return
    credit, winner = abs(memory[_CREDIT]), victim
    if memory[_RESETS] == 0:
        least = least_held(portfolio)
        winner, floor = least if portfolio[least] < memory[_LOW] else 0, memory[_CHASE]
    elif credit >= 1.0:
        memory[_CREDIT] = credit + (memory[_FAVOUR] - 1.0)
    else:
        memory[_CREDIT] = credit + memory[_FAVOUR]
        winner = (int(memory[_POINTER]) + 1) % n
        if winner == victim:
            winner = (winner + 1) % n
        memory[_POINTER] = winner
    pay(row, winner, floor)


class Decoy(Adversary):
    """Forces `resets` restarts, each of which halves Ada-BARRONS's beta, and then chases.

    To force one, a victim (at first the last asset) pays the floor until its weight is at most
    `depth`. It then wins a share `favour` of the rounds, and the others the rest in turn, until
    the portfolio is uniform again. Then `depth` is multiplied by `shrink`, and the next asset is
    the victim.

    In the chase the least-held asset wins if its weight is under `low`, and otherwise the first.
    The losers pay `chase`, by default the floor.
    """

    def __init__(
        self,
        n_assets: int,
        horizon: int,
        *,
        floor: float = 0.0,
        depth: float = 1.5,
        resets: int = 7,
        favour: float = 0.9,
        shrink: float = 0.5,
        low: float = 1.0,
        chase: float | None = None,
    ) -> None:
        chase = floor if chase is None else in_range("chase", chase, 1, zero=True)
        if chase < floor:
            raise ValueError(f"chase is {chase:g}, under the floor of {floor:g}; raise it")
        self._resets = whole_number("resets", resets, 0)
        rule = [in_range("favour", favour, 1), in_range("shrink", shrink, 1), in_range("low", low)]
        start = [in_range("depth", depth), self._resets, n_assets - 1, 0, _NEGLECTING]
        super().__init__(_decoy, np.array([floor, *rule, chase, *start], dtype=float))

    @property
    def forced(self) -> int:
        """How many restarts it has seen."""
        return self._resets - int(self.memory[_RESETS])
