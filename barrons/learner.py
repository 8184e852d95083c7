"""What a learner is, and the one compiled loop that runs all of ours."""

import math
from collections.abc import Callable
from copy import copy
from typing import Any, Protocol

import numpy as np
from numpy.typing import ArrayLike

from barrons.adversary import Adversary, call_rule
from barrons.arrays import Floats
from barrons.base import BaseLearner
from barrons.errors import SolverError
from barrons.jit import inlined, kernel, specialise
from barrons.linalg import assign, dot, largest

# Under this payoff, weights that have underflowed may matter.
TINY_PAYOFF = 1e-280

_NO_MEMORY = np.empty(0)


class Learner(Protocol):
    """Anything with these two members can be played."""

    @property
    def portfolio(self) -> ArrayLike:
        """The weights for the coming round."""

    def update(self, relatives: Floats) -> None:
        """Learn from the round's price relatives."""


class CompiledLearner(BaseLearner):
    """A learner whose round is a kernel, `step(state, row, payoff) -> solved`.

    `state` is a named tuple with the portfolio in `x`; `row` is scaled to a maximum of 1, and
    `payoff` is <x, row>. A subclass sets `_state` and `_loop = round_loop(step)`. A round that
    pays nothing has no gradient, so the learner, now ruined, is not shown it.
    """

    _state: Any
    _loop: Any
    _conic: Any = None  # With a conic solver, `_conic_step` runs in the kernel's place.

    def __init__(self, n_assets: int, horizon: int | None) -> None:
        super().__init__(n_assets, horizon)
        self._scaled_row = np.empty(self.n_assets)

    @property
    def portfolio(self) -> Floats:
        """The weights for the coming round (a copy)."""
        return self._weights().copy()

    def update(self, relatives: ArrayLike) -> None:
        """Learn from one round's price relatives."""
        rows = self._checked_round(relatives)
        self.advance(rows, np.empty_like(rows), np.empty(1))

    def diagnostics(self) -> dict[str, float]:
        """Numbers about the run so far that belong beside its regret."""
        return {}

    def advance(
        self,
        rows: Floats,
        portfolios: Floats,
        log_payoffs: Floats,
        adversary: Adversary | None = None,
    ) -> None:
        """Play a block of checked rows, or let `adversary` write them; fill the other two arrays.

        `log_payoffs` are taken on rows scaled to a maximum of 1.
        """
        self.require_rounds(len(rows))
        self._reserve(len(rows))
        if self._conic is not None:
            self._advance_conic(rows, portfolios, log_payoffs, adversary)
            return
        rule, memory = (adversary.address, adversary.memory) if adversary else (0, _NO_MEMORY)
        done = type(self)._loop(
            self._state, rows, portfolios, log_payoffs, self._scaled_row, rule, memory
        )
        self.rounds_played += done
        if done < len(rows):
            raise SolverError(
                f"round {self.rounds_played + 1}: {type(self).__name__} found no next portfolio "
                "in double precision; raise the market's least relatives, lower the rate or "
                "raise the barrier"
            )

    def _weights(self) -> Floats:
        return self._state.x

    def _upgrade(self, saved_format: int) -> None:
        super()._upgrade(saved_format)
        self._conic = copy(self._conic)  # That of 0.1.0 would never give its licence token back.

    def _uniform(self) -> Floats:
        return np.full(self.n_assets, 1 / self.n_assets)

    def _reserve(self, rounds: int) -> None:
        """Make room in the state for that many more rounds, since kernels cannot allocate."""

    def _conic_step(self, row: Floats, payoff: float) -> None:
        raise NotImplementedError

    def _advance_conic(
        self, rows: Floats, portfolios: Floats, log_payoffs: Floats, adversary: Adversary | None
    ) -> None:
        for t in range(len(rows)):
            portfolios[t] = self._state.x
            if adversary:
                rows[t] = adversary.respond(portfolios[t])
            row = rows[t] / rows[t].max()
            payoff = float(portfolios[t] @ row)
            log_payoffs[t] = math.log(payoff) if payoff > 0 else -math.inf
            if payoff > 0:
                try:
                    self._conic_step(row, payoff)
                except SolverError as error:
                    raise SolverError(f"round {self.rounds_played + 1}: {error}") from None
            self.rounds_played += 1


@inlined
def _plain_log_payoff(state: Any, row: Floats, payoff: float) -> float:
    return math.log(payoff) if payoff > 0 else -math.inf


@inlined
def log_space_payoff(state: Any, row: Floats, payoff: float) -> float:
    """ln <x, row> for a state whose `log_weights` remember weights too small for a double."""
    if payoff > TINY_PAYOFF:
        return math.log(payoff)
    top = -math.inf
    for i in range(len(row)):
        top = max(top, state.log_weights[i] + math.log(row[i]))
    if top == -math.inf:
        return top
    paid = held = 0.0
    for i in range(len(row)):
        paid += math.exp(state.log_weights[i] + math.log(row[i]) - top)
        held += math.exp(state.log_weights[i])
    return top + math.log(paid / held)


def round_loop(
    step: Callable[[Any, Floats, float], bool],
    log_payoff: Callable[[Any, Floats, float], float] = _plain_log_payoff,
) -> Any:
    """Compile the loop over rounds around one learner's step."""
    return kernel(specialise(_rounds, step, _step=step, _log_payoff=log_payoff))


_step: Any = None  # These two are bound anew in each copy of the template below.
_log_payoff: Any = None


def _rounds(
    state: Any,
    rows: Floats,
    portfolios: Floats,
    log_payoffs: Floats,
    row: Floats,
    rule: int,
    memory: Floats,
) -> int:
    for t in range(len(rows)):
        assign(portfolios[t], state.x)
        if rule != 0:
            call_rule(rule, portfolios[t], memory, rows[t])
        top = largest(rows[t])
        for i in range(len(row)):
            row[i] = rows[t, i] / top
        payoff = dot(state.x, row)
        log_payoffs[t] = _log_payoff(state, row, payoff)
        if log_payoffs[t] > -math.inf:
            solved = _step(state, row, payoff)
            if not (solved and dot(state.x, state.x) < math.inf):
                return t
    return len(rows)
