"""The best constant-rebalanced portfolio, by sequential quadratic programming."""

from barrons.arrays import Floats
from barrons.history import History
from barrons.jit import kernel
from barrons.linalg import assign
from barrons.solvers.losses import TILE, LossModel, differentiate, tile_payoffs
from barrons.solvers.quadratic import quadratic_step

_GAP = 1e-10
_ROUNDING = 4e-15  # of the gap, per round: it is a difference of sums of T terms
_RIDGE = 1e-11  # duplicate assets, or N > T, make the Hessian singular


@kernel
def certified_gap(history: History, u: Floats, model: LossModel) -> float:
    """max_i sum_t r_ti/<u, r_t> - T, which by concavity bounds the log-wealth that `u` misses."""
    differentiate(history, u, model)
    gap = 0.0
    for i in range(len(u)):
        if not -model.gradient[i] <= gap:  # keeps a NaN, for the caller to refuse
            gap = -model.gradient[i]
            if gap != gap:
                break
    return gap


@kernel
def solve_best_crp(history: History, u: Floats, model: LossModel) -> float:
    """Move `u`, which no row ruins, to the best CRP. Returns the gap, or -1 on failure."""
    n = len(u)
    rounds = 0.0
    for s in range(history.size[0]):
        rounds += history.counts[s]
    stepped = True
    for _ in range(500):
        gap = certified_gap(history, u, model)
        if gap <= _GAP + _ROUNDING * rounds:
            return gap
        # A tiny entry's ridge can be lost in the rounding of a large one, and the step then fails.
        # A ridge on the scale of the largest slows convergence, so only the next try has it.
        shared = _RIDGE
        for i in range(0 if stepped else n):
            shared = max(shared, model.hessian[i, i])
        for i in range(n):
            model.hessian[i, i] += _RIDGE * (model.hessian[i, i] + shared)
        proposal = model.proposal
        stepped = quadratic_step(u, model.gradient, model.hessian, 1.0, 0.0, proposal, model.face)
        if not stepped:
            continue
        fall = 0.0  # No payoff falls by a greater share than some weight does.
        for i in range(n):
            if proposal[i] < u[i]:
                fall = max(fall, 1.0 - proposal[i] / u[i])
        if fall > 0.25:
            fall = _largest_fall(history, u, proposal, model.tile)
        if fall <= 0.5:
            assign(u, proposal)
        else:  # A step that halves no payoff is sure to descend.
            for i in range(n):
                u[i] += (proposal[i] - u[i]) * 0.5 / fall
    return -1.0


@kernel
def _largest_fall(history: History, u: Floats, proposal: Floats, tile: Floats) -> float:
    fall = 0.0
    for start in range(0, history.size[0], TILE):
        width = min(TILE, history.size[0] - start)
        before, after = tile[0][:width], tile[1][:width]
        tile_payoffs(history.columns, start, u, before)
        tile_payoffs(history.columns, start, proposal, after)
        for s in range(width):
            fall = max(fall, 1.0 - after[s] / before[s])
    return fall
