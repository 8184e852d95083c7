"""A constant-rebalanced portfolio."""

from typing import NamedTuple

from numpy.typing import ArrayLike

from barrons.arrays import Floats
from barrons.checks import as_portfolio
from barrons.jit import inlined
from barrons.learner import CompiledLearner, round_loop


class CRPState(NamedTuple):
    x: Floats


@inlined
def crp_round(state: CRPState, row: Floats, payoff: float) -> bool:
    return True


class CRP(CompiledLearner):
    """Rebalance to the same `weights` every round (Cover 1991).

    It learns nothing. The default, uniform, has regret at most T ln N, and reaches it.
    """

    _loop = round_loop(crp_round)

    def __init__(
        self, n_assets: int, horizon: int | None, *, weights: ArrayLike | None = None
    ) -> None:
        super().__init__(n_assets, horizon)
        x = self._uniform() if weights is None else as_portfolio("weights", weights, self.n_assets)
        self._state = CRPState(x.copy())
