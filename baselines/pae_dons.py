"""Damped online Newton steps under a meta-learner that is adaptive over intervals."""

import math
from typing import NamedTuple

import numpy as np

from barrons.arrays import Floats, Ints
from barrons.checks import in_range
from barrons.jit import inlined
from barrons.learner import CompiledLearner, round_loop
from barrons.linalg import dot, fill
from barrons.reference import by_reference
from baselines.dons_experts import DONSState, learn, new_experts, restart

_LANES = 8  # experts are played in multiples of this, so that no vector loop has a remainder
_SHELF = 2.0**600  # a weight under the inverse of this is kept scaled up, until it recovers


@by_reference
class PAEDONSState(NamedTuple):
    """Experts that share a start and a beta are one, whatever the length of their intervals.

    So round t has a cohort of `betas` experts for [1, T], and one for each binary digit of t that
    is 1, from the highest. That cohort started at t with the digits below cleared.
    """

    x: Floats
    betas: int
    experts: DONSState
    weights: Floats  # exp(-score), times _SHELF to the power `shelved`
    shelved: Floats
    votes: Floats
    coming_round: Ints


@inlined
def pae_dons_round(state: PAEDONSState, row: Floats, payoff: float) -> bool:
    experts, weights, shelved, betas = state.experts, state.weights, state.shelved, state.betas
    state.coming_round[0] += 1
    digits, older = state.coming_round[0], 0
    while digits:
        digits &= digits - 1
        older += betas

    count, inverse = -(-older // _LANES) * _LANES, 1.0 / payoff
    learn(experts, count, row)
    for e in range(count):
        weight = weights[e] * experts.payoffs[e] * inverse
        sinks, rises = weight < 1.0 / _SHELF, (shelved[e] > 0) & (weight > 1.0)
        weights[e] = weight * (_SHELF if sinks else 1.0 / _SHELF if rises else 1.0)
        shelved[e] += 1.0 if sinks else -1.0 if rises else 0.0
    restart(experts, older, older + betas)
    fill(weights[older : older + betas], 1.0)
    fill(shelved[older : older + betas], 0.0)
    _mix(state, older + betas)
    return True


@inlined
def _mix(state: PAEDONSState, count: int) -> None:
    x, votes, digits = state.x, state.votes[:count], state.coming_round[0]
    for first in range(count - state.betas, -1, -state.betas):
        # A cohort stands for the intervals of length 2^j that start with it.
        intervals = 1
        while digits and not digits & 1:
            digits >>= 1
            intervals += 1
        digits >>= 1
        fill(votes[first : first + state.betas], intervals)
    for e in range(count):
        votes[e] *= state.weights[e] if state.shelved[e] == 0 else 0.0
    total, horizon = 0.0, state.experts.horizon
    for i in range(len(x)):
        x[i] = dot(votes, state.experts.w[i])
        total += x[i]
    for i in range(len(x)):
        x[i] = (1.0 - 1.0 / horizon) * x[i] / total + 1.0 / (len(x) * horizon)


class PAEDONS(CompiledLearner):
    """PAE+DONS (Mhammedi and Rakhlin 2022): exponential weights over damped online Newton steps.

    There is an expert for each beta = 1/(N 2^(i + 3)), i = 1..ceil(log2 T), on each interval
    [2^j m, 2^j (m + 1) - 1] and on [1, T]. It starts with a score of 0, which gains
    ln<x, r> - ln<u, r> in each round, and x is the mean of the experts' u under exp(-score).
    `baselines.dons_experts` has an expert's update.

    At the default eta = 1/(286^2 N ln^3 T) the regret is O(N^2 ln^5 T), and a round costs
    O(N^3 ln^2 T). That eta barely moves the portfolio; a larger one is outside the theorem.
    """

    _loop = round_loop(pae_dons_round)

    def __init__(self, n_assets: int, horizon: int | None, *, eta: float | None = None) -> None:
        super().__init__(n_assets, horizon)
        n, rounds = self.n_assets, max(self._tuning_horizon("square"), 2)
        published = 1 / (286**2 * n * math.log(rounds) ** 3)
        self.eta = published if eta is None else in_range("eta", eta)
        self.betas = tuple(1 / (n * 2 ** (i + 4)) for i in range((rounds - 1).bit_length()))
        count = len(self.betas) * (1 + (rounds + 1).bit_length()) + _LANES
        experts = new_experts(n, rounds, self.eta, np.resize(self.betas, count))
        restart(experts, 0, count)
        self._state = PAEDONSState(
            x=self._uniform(),
            betas=len(self.betas),
            experts=experts,
            weights=np.ones(count),
            shelved=np.zeros(count),
            votes=np.empty(count),
            coming_round=np.ones(1, np.int64),
        )
