"""FTRL's bad sequence in a few shapes, each with about as many repeats as fit."""

import contextlib
import itertools
from typing import Any

import numpy as np

from experiments.attacks.trials import Trials
from experiments.markets.ftrl_trap import FTRLTrap

ORDER, SHARE = 1, 0.05


def search(trials: Trials, _: np.random.Generator) -> None:
    size: dict[str, Any] = trials.size._asdict()
    for pull, reach in itertools.product((0.05, 0.15), (0.1, 0.2, 0.5)):
        settings: dict[str, Any] = {"pull": pull, "step": round(reach / size["n_assets"], 6)}
        with contextlib.suppress(ValueError):  # This shape does not fit the horizon or the floor.
            once = FTRLTrap(**size, **settings, repeats=1).steered_rounds
            settings["repeats"] = size["horizon"] // once
            FTRLTrap(**size, **settings)
            trials.attempt("ftrl_trap", settings)
