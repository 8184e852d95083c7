"""The comparator of the game: the best constant-rebalanced portfolio in hindsight."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from barrons.arrays import Floats
from barrons.errors import SolverError
from barrons.history import History, history_of
from barrons.market import HasRelatives, as_market
from barrons.rebalancing import compound
from barrons.solvers.choice import conic_solver
from barrons.solvers.log_optimal import certified_gap, solve_best_crp
from barrons.solvers.losses import log_wealth_of, new_loss_model
from barrons.solvers.shortlist import solve_on_shortlist


@dataclass(frozen=True)
class BestCRP:
    """No CRP's log-wealth exceeds `log_wealth + gap`."""

    weights: Floats
    log_wealth: float
    gap: float


def best_crp(
    relatives: ArrayLike | HasRelatives, *, solver: str = "newton", rebalance_every: int = 1
) -> BestCRP:
    """Maximise sum_t ln<u, r_t> over the simplex, for price relatives such as `play` takes.

    With `rebalance_every=k`, the portfolio is reset to u every k rounds and drifts in between.
    """
    return best_crp_of(compound(as_market(relatives).rows, rebalance_every), solver)


def best_crp_of(rows: Floats, solver: str) -> BestCRP:
    """`best_crp` for checked rows."""
    if solver == "newton" and (found := solve_on_shortlist(rows)):
        return BestCRP(*found)
    best = Comparator(rows.shape[1], solver).solve(history_of(rows))
    return BestCRP(best.weights, best.log_wealth + log_scale(rows), best.gap)


def log_scale(rows: Floats) -> float:
    """The log-wealth that scaling each row to a maximum of 1 takes from every portfolio."""
    return math.fsum(np.log(rows.max(axis=1)).data)


class Comparator:
    """Solves for the best CRP of a growing history, each time from near the last answer."""

    def __init__(self, n_assets: int, solver: str = "newton") -> None:
        self._conic = conic_solver(solver)
        self._model = new_loss_model(n_assets)
        self._weights = np.full(n_assets, 1 / n_assets)

    def solve(self, history: History) -> BestCRP:
        if self._conic is not None:
            u = self._conic.best_crp(*history.distinct)
            gap = certified_gap(history, u, self._model)
        else:
            u = 0.999 * self._weights + 0.001 / len(self._weights)  # so that no new row ruins it
            gap = solve_best_crp(history, u, self._model)
        if not 0 <= gap < math.inf:
            raise SolverError("the best CRP was not found; try another solver")
        self._weights = u
        return BestCRP(u, log_wealth_of(history, u, self._model), gap)
