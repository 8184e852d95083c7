"""The integral over the CRPs of two assets, by Gauss-Jacobi quadrature.

Wealth is log-concave in the CRP, so the nodes that matter form one interval. Only that window is
updated. A node that comes back is weighed afresh from the history, so no weight ever underflows.
"""

import math
from typing import NamedTuple

import numpy as np

from barrons.arrays import Floats, Ints
from barrons.history import History, new_history, record
from barrons.jit import inlined, kernel, vectorised

# Shares of the wealth. The gap between them keeps a node from leaving and returning every round.
_WIDEN_ABOVE = 1e-30
_DROP_BELOW = 1e-60


class Quadrature(NamedTuple):
    x: Floats
    nodes: Floats  # 2 x n, a CRP to a column
    prior_weights: Floats
    weights: Floats  # each node's share of the wealth, valid inside the window
    window: Ints  # its first node, and one past its last
    history: History


def new_quadrature(horizon: int, prior: float) -> Quadrature:
    # n nodes are exact up to degree 2n - 1. Past that, the error is about exp(-2 n^2/T).
    size = min(horizon // 2 + 2, math.ceil(4.5 * math.sqrt(horizon + 2 * prior)))
    if prior == 0.5:
        first = np.sin((np.arange(size) + 0.5) * (math.pi / (2 * size))) ** 2
        weights = np.ones(size)
    else:
        from scipy.special import roots_jacobi  # slow to import, and seldom needed

        roots, weights = roots_jacobi(size, prior - 1, prior - 1)
        first = (1 + roots) / 2
    weights /= weights.sum()
    nodes = np.array([first, first[::-1]])
    window = np.array([0, size], np.int64)
    return Quadrature(np.full(2, 0.5), nodes, weights, weights.copy(), window, new_history(2))


def refined(state: Quadrature, horizon: int, prior: float) -> Quadrature:
    """The same posterior, on the nodes of a longer horizon, weighed outwards from its mean."""
    finer = new_quadrature(horizon, prior)._replace(history=state.history)
    weights = finer.weights
    first = last = int(np.abs(finer.nodes[0] - state.x[0]).argmin())
    weights[first] = 1.0
    while first > 0 and weights[first] > _WIDEN_ABOVE:
        _revive(finer, first - 1, first)
        first -= 1
    while last < len(weights) - 1 and weights[last] > _WIDEN_ABOVE:
        _revive(finer, last + 1, last)
        last += 1
    weights[first : last + 1] /= weights[first : last + 1].sum()
    finer.window[:], finer.x[:] = (first, last + 1), state.x
    return finer


@inlined
def quadrature_round(state: Quadrature, row: Floats, payoff: float) -> bool:
    record(state.history, row, 1.0)
    weights, start, stop = state.weights, state.window[0], state.window[1]
    first, second = _reweigh(
        weights[start:stop],
        state.nodes[0][start:],
        state.nodes[1][start:],
        row[0] / payoff,
        row[1] / payoff,
    )
    state.x[0], state.x[1] = first / (first + second), second / (first + second)

    while start > 0 and weights[start] > _WIDEN_ABOVE:
        _revive(state, start - 1, start)
        start -= 1
    while stop < len(weights) and weights[stop - 1] > _WIDEN_ABOVE:
        _revive(state, stop, stop - 1)
        stop += 1
    while weights[start] < _DROP_BELOW and weights[start + 1] < _WIDEN_ABOVE:
        start += 1
    while weights[stop - 1] < _DROP_BELOW and weights[stop - 2] < _WIDEN_ABOVE:
        stop -= 1
    state.window[0], state.window[1] = start, stop
    return True


@vectorised
def _reweigh(
    weights: Floats, first: Floats, second: Floats, first_gain: float, second_gain: float
) -> tuple[float, float]:
    """Multiply each weight by its node's gain; return the wealth then held in each asset."""
    in_first = in_second = 0.0
    for j in range(len(weights)):
        weight = weights[j] * (first[j] * first_gain + second[j] * second_gain)
        weights[j] = weight
        in_first += weight * first[j]
        in_second += weight * second[j]
    return in_first, in_second


@kernel
def _revive(state: Quadrature, node: int, neighbour: int) -> None:
    history, nodes = state.history, state.nodes
    shift = nodes[0, node] - nodes[0, neighbour]
    log_ratio = math.log(state.prior_weights[node] / state.prior_weights[neighbour])
    for s in range(history.size[0]):
        first, second = history.columns[0, s], history.columns[1, s]
        payoff = nodes[0, neighbour] * first + nodes[1, neighbour] * second
        log_ratio += history.counts[s] * math.log1p(shift * (first - second) / payoff)
    state.weights[node] = state.weights[neighbour] * math.exp(log_ratio)
