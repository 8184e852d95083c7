"""Ada-BARRONS: Algorithm 2 of Luo, Wei and Zheng (2018)."""

from typing import Literal, NamedTuple

import numpy as np

from barrons.arrays import Floats, Ints
from barrons.barrons import Barrons, BarronsState, barrons_round, conic_round, initialise
from barrons.certificate import (
    Certificate,
    approach_leader,
    move_anchor,
    new_certificate,
    reset,
    rules_out_restart,
)
from barrons.checks import in_range
from barrons.epoch import NOTES, TIE_MARGIN, beta_too_large, ratio_range, remember
from barrons.history import History, expect, forget, new_history, with_room
from barrons.jit import inlined, kernel
from barrons.learner import round_loop
from barrons.linalg import fill
from barrons.reference import by_reference
from barrons.solvers.leader import solve_leader
from barrons.solvers.losses import LossModel, differentiate, new_loss_model

_ROUNDS, _SOLVES, _RESTARTS = range(3)
_MOST_RESTARTS = 128  # No epoch with 8 beta N T < 1 ends, and N T < 2^128.


@by_reference
class AdaBarronsState(NamedTuple):
    x: Floats  # the same array as barrons.x
    barrons: BarronsState
    leader_barrier: float  # 1/gamma
    lazy: bool
    leader: Floats
    history: History
    model: LossModel
    certificate: Certificate
    tallies: Ints
    restarts: Ints


@inlined
def ada_barrons_round(state: AdaBarronsState, row: Floats, payoff: float) -> bool:
    """Line 2: a round of BARRONS, then the leader u_t and the restart test."""
    expect(state.history, row)
    if not barrons_round(state.barrons, row, payoff):
        return False
    if needs_leader(state, row, payoff):
        barrier, floor = state.leader_barrier, state.barrons.floor
        approach_leader(state.certificate, barrier, floor, state.leader, state.model)
        if not solve_leader(state.history, barrier, floor, state.leader, state.model):
            return False
        restart_if_due(state)
    return True


@inlined
def needs_leader(state: AdaBarronsState, row: Floats, payoff: float) -> bool:
    """Remember the round. The leader only decides restarts, so a proof of none replaces it."""
    state.tallies[_ROUNDS] += 1
    remember(state.history, row, payoff)
    beta, barrier = state.barrons.beta[0], state.leader_barrier
    return not (state.lazy and rules_out_restart(state.certificate, row, payoff, beta, barrier))


@kernel
def restart_if_due(state: AdaBarronsState) -> None:
    """If beta > alpha_t(u_t), halve beta and rerun BARRONS from nothing."""
    state.tallies[_SOLVES] += 1
    low, high = ratio_range(state.history, state.leader, state.model.tile)
    if beta_too_large(state.barrons.beta[0], low, high, TIE_MARGIN):
        state.barrons.beta[0] /= 2
        initialise(state.barrons)
        forget(state.history)
        fill(state.leader, 1.0 / len(state.x))
        reset(state.certificate)
        state.restarts[state.tallies[_RESTARTS]] = state.tallies[_ROUNDS]
        state.tallies[_RESTARTS] += 1
    elif state.lazy:
        move_anchor(state.certificate, state.leader, low, high, state.leader_barrier, state.model)


class AdaBarrons(Barrons):
    """BARRONS with beta tuned by restarts (Luo, Wei, Zheng 2018, Algorithm 2).

    Start at beta = 1/2. After each round take the epoch's regularised leader

        u_t = argmin -sum_s ln<u, r_s> + (1/gamma) sum_i ln(1/u_i),

    and if beta > 1/(8 max_s |<u_t - x_s, g_s>|), halve beta and start BARRONS again.

    Theorem 4: the regret is O(N^2 ln^4 T) on any market, at the defaults eta = 1/(2048 N ln^2 T)
    and gamma = 1/25. A larger eta or gamma is outside the theorem, as are the ablations that
    `Barrons` describes.

    `lazy=True` solves for u_t only when a restart cannot be ruled out, and `lazy=False` in every
    round, as the paper does. Both play the same portfolios.
    """

    _loop = round_loop(ada_barrons_round)

    def __init__(
        self,
        n_assets: int,
        horizon: int | None,
        *,
        eta: float | Literal["tuned"] | None = None,
        gamma: float = 1 / 25,
        lazy: bool = True,
        barrier: bool = True,
        rising_rates: bool = True,
        solver: str = "newton",
    ) -> None:
        super().__init__(
            n_assets, horizon, eta=eta, barrier=barrier, rising_rates=rising_rates, solver=solver
        )
        self.gamma = in_range("gamma", gamma)
        self._state = AdaBarronsState(
            x=self._barrons.x,
            barrons=self._barrons,
            leader_barrier=1 / self.gamma,
            lazy=bool(lazy),
            leader=self._uniform(),
            history=new_history(self.n_assets, NOTES),
            model=new_loss_model(self.n_assets),
            certificate=new_certificate(
                self.n_assets, self._tuning_horizon("square"), 1 / self.gamma
            ),
            tallies=np.zeros(3, np.int64),
            restarts=np.zeros(_MOST_RESTARTS, np.int64),
        )

    @property
    def restarts(self) -> list[int]:
        """The rounds, counted from 1, after which it restarted."""
        return self._state.restarts[: self._state.tallies[_RESTARTS]].tolist()

    @property
    def leader_solves(self) -> int:
        return int(self._state.tallies[_SOLVES])

    def diagnostics(self) -> dict[str, float]:
        return {"leader_solves": self.leader_solves}

    def _reserve(self, rounds: int) -> None:
        self._state = self._state._replace(history=with_room(self._state.history, rounds))

    def _conic_step(self, row: Floats, payoff: float) -> None:
        state = self._state
        conic_round(self._conic, state.barrons, row, payoff)
        if needs_leader(state, row, payoff):
            state.leader[:] = self._conic.leader(
                *state.history.distinct, state.leader_barrier, state.barrons.floor, state.leader
            )
            differentiate(state.history, state.leader, state.model)
            restart_if_due(state)
