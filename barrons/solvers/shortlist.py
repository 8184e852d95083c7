"""The best CRP of many assets, sought among the few that it is likely to hold."""

import numpy as np

from barrons.arrays import Floats, Ints
from barrons.history import History
from barrons.jit import kernel
from barrons.solvers.log_optimal import solve_best_crp
from barrons.solvers.losses import new_loss_model

FIRST_SIZE = 8
LEAST_ROUNDS = 2048  # A shorter market is quick enough without a list.
_ORDINARY = 1e100  # Rows are not scaled here, so they must be within this factor of 1.
_EPSILON = 2.0**-52


def solve_on_shortlist(rows: Floats) -> tuple[Floats, float, float] | None:
    """The weights, their log-wealth and their gap, which is taken over all assets.

    The list starts with the highest mean relatives, and grows until no asset off it would add to
    the wealth. None if that takes over half of the assets, or if the market does not suit.
    """
    rounds, n = rows.shape
    if rounds < LEAST_ROUNDS or n < 2 * FIRST_SIZE:
        return None
    with np.errstate(over="ignore"):
        totals = np.ones(rounds) @ rows
    if not totals.max() < _ORDINARY:
        return None
    listed = np.sort(np.argsort(-totals, kind="stable")[:FIRST_SIZE])
    u = np.full(n, 1 / n)
    while 2 * len(listed) <= n:
        history = _unindexed(len(listed), rounds)
        if not _gather(rows, listed, history.columns):
            return None
        held = 0.999 * u[listed] / u[listed].sum() + 0.001 / len(listed)
        gap = solve_best_crp(history, held, new_loss_model(len(listed)))
        if not gap >= 0:
            return None
        u[:], u[listed] = 0.0, held
        payoffs = held @ history.columns[:, :rounds]
        # sum_t r_ti/p_t - T, plus the most that rounding can hide: in doubt, an asset joins.
        gains = (1 / payoffs) @ rows * (1 + (rounds + n) * _EPSILON) - rounds
        gains[listed] = 0.0  # Theirs are in the gap.
        if gains.max() <= 0:
            return u, float(np.log(payoffs).sum()), gap
        joining = np.argsort(-gains, kind="stable")[: len(listed)]
        listed = np.union1d(listed, joining[gains[joining] > 0])
    return None


def _unindexed(n_assets: int, rounds: int) -> History:
    """Room for rows that will be read and never looked up, so that it needs no hash table."""
    columns = np.empty((n_assets, (rounds | 15) + 9))  # an odd number of cache lines apart
    notes, slots = np.empty((0, rounds)), np.empty(0, np.int32)
    return History(columns, np.ones(rounds), notes, slots, np.array([rounds], np.int64))


@kernel
def _gather(rows: Floats, listed: Ints, columns: Floats) -> bool:
    """Copy the listed assets. False if they pay next to nothing in some round."""
    paying = True
    for t in range(len(rows)):
        total = 0.0
        for k in range(len(listed)):
            columns[k, t] = relative = rows[t, np.uint64(listed[k])]
            total += relative
        paying &= total > 1.0 / _ORDINARY
    return paying
