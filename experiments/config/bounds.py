"""The value of a learner's theorem, where its constants are explicit."""

import math
from typing import Any

from experiments.config.component import evaluate
from experiments.config.schema import About

NEAR_BOUND = 1.0  # nats: a regret this near its bound leaves a search nothing to find


def is_open(regret: Any, bound: Any) -> Any:
    """Whether more search could matter, for numbers or for columns of them."""
    return regret + NEAR_BOUND < bound


def proved_bound(about: About, n_assets: int, horizon: int, floor: float) -> float:
    """The most regret that the theorem allows, or inf if none applies."""
    if about.caveat or not about.proved_bound:
        return math.inf
    gradient = 1 / floor if floor else math.inf
    return evaluate(about.proved_bound, N=n_assets, T=horizon, G=gradient)
