"""Every learner on the real markets, and then under one attack that all can afford."""

from dataclasses import replace

import numpy as np

from experiments.config.catalogue import read_group
from experiments.config.component import Component
from experiments.config.schema import Config
from experiments.data import DATASETS
from experiments.errors import UsageError, unknown
from experiments.sweep.cell import Cell
from experiments.sweep.plan import grid

_ATTACK = "experiments.studies.real.measure.attack"
_HIGHEST_FEE = 0.01
_FEE_POINTS = 11  # Log-wealth is all but linear in the fee.


def real_and_attacked(config: Config) -> list[Cell]:
    fees = np.linspace(0, max([_HIGHEST_FEE, *config.fees]), _FEE_POINTS).round(12).tolist()
    cells = []
    for cell in grid(config):
        if cell.data is None and config.options["rebalance_every"] != 1:
            raise UsageError(
                f"options.rebalance_every needs stored markets, and {cell.market.name} is "
                "generated; leave it out of markets"
            )
        cells.append(replace(cell, options={**cell.options, "fee_curve": fees}))
    return cells + (_attack(config) if _attack_wanted(config) else [])


def _attack_wanted(config: Config) -> bool:
    wanted = config.options["attack"]
    if wanted is None:
        return set(DATASETS) <= set(config.markets)
    if not isinstance(wanted, bool):
        raise UsageError(f"options.attack must be true, false or null, not {wanted!r}")
    return wanted


def _attack(config: Config) -> list[Cell]:
    known, names = read_group("market"), config.options["adversaries"]
    if not (isinstance(names, list) and names):
        raise UsageError("options.adversaries must list markets, as [leader,starve]")
    for name in map(str, names):
        if name not in known:
            raise unknown("market in options.adversaries", name, known)
        if not Component.from_config(name, known[name]).takes("floor"):
            raise UsageError(f"options.adversaries takes markets with a floor; leave out {name}")
    known["tuned_siege"]["games"] = known["record"]["games"] = config.options["siege_games"]
    return grid(
        replace(config, market=known, markets=names, measure=_ATTACK, curve_points=1, weights_on=[])
    )
