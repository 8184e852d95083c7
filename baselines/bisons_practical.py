"""BISONS without the constant of its analysis."""

import math

from barrons.restarting import Restarting
from baselines.bisons import BISONS


def practical_bisons(n_assets: int, horizon: int | None) -> BISONS | Restarting:
    """BISONS with bias = N ln T, where its theorem asks for (264/5) N ln T. It has no guarantee."""
    if horizon is None:
        return Restarting(practical_bisons, n_assets, growth="square")
    return BISONS(n_assets, horizon, bias=n_assets * math.log(horizon))
