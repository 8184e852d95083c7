"""The regularised leader: argmin of -sum_s ln<u, r_s> - barrier sum_i ln u_i on the simplex.

Each step keeps the barrier and the floor exact, and replaces the losses by their quadratic model.
"""

from barrons.arrays import Floats
from barrons.history import History
from barrons.jit import kernel
from barrons.solvers.barrier import barrier_step
from barrons.solvers.losses import LossModel, differentiate

MAX_STEPS = 500
_FULL_STEP = 0.25
_QUADRATIC_TOLERANCE = 1e-8  # the error left after a Newton step this short is its square
_SLACK = 1e-2  # The next step, from a fresh gradient, removes what rounding left of this one.


@kernel
def solve_leader(
    history: History, barrier: float, floor: float, u: Floats, model: LossModel
) -> bool:
    """Move the interior point `u` to the leader. Returns whether it converged.

    Leaves the losses' gradient at `u` in `model`, and their Hessian to within 2e-8, relative.
    """
    for _ in range(MAX_STEPS):
        differentiate(history, u, model)
        reach = model_step(barrier, floor, u, model)
        if not reach > _QUADRATIC_TOLERANCE:
            carry_gradient(model, u)
            return reach >= 0.0
    return False


@kernel
def carry_gradient(model: LossModel, u: Floats) -> None:
    """Carry the gradient over the last, short step to `u`, without a pass over the rows."""
    for i in range(len(u)):
        for j in range(len(u)):
            model.gradient[i] += model.hessian[i, j] * (u[j] - model.origin[j])


@kernel
def model_step(barrier: float, floor: float, u: Floats, model: LossModel) -> float:
    """Move `u` towards the model's minimiser; return their relative distance, or -1 on failure."""
    n = len(u)
    for i in range(n):
        model.origin[i] = u[i]
        model.weights[i] = barrier
        model.linear[i] = model.gradient[i] - barrier / u[i]
    proposal = model.proposal
    if not barrier_step(
        u, model.linear, model.hessian, 1.0, model.weights, floor, proposal, model.face, _SLACK
    ):
        return -1.0
    reach = 0.0
    for i in range(n):
        reach = max(reach, abs(proposal[i] - u[i]) / u[i])
    for i in range(n):
        # No payoff changes by more than `reach`, relative, so this damping always descends.
        u[i] = proposal[i] if reach <= _FULL_STEP else u[i] + (proposal[i] - u[i]) / (1.0 + reach)
    return reach
